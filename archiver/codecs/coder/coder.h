/* Lets one thread call any codec. To the coder's callers, a framed block is just another kind of
 * piece, a chain is just another codec, and a plugin's status is a failure. */
#ifndef PLEAT_ARCHIVER_CODECS_CODER_CODER_H
#define PLEAT_ARCHIVER_CODECS_CODER_CODER_H

#include "archiver/codecs/method/method.h"
#include "formats/base/array.h"
#include "formats/base/output.h"

typedef struct coder {
    uint32_t cpu;
    uint64_t memory_limit; /* for any one call */
    uint8_t *mapping;
    size_t mapping_size;
    uint8_t *workspace;
    size_t workspace_size;
    bool has_huge_pages;
    buffer block;          /* for a run of blocks that is decoded in sequence */
    struct coder *checker; /* decodes what this coder has encoded, where a method verifies */
    /* Names the entry in the message if a plugin crashes. Set it before each entry, and change it
     * before the string is freed. */
    const char *entry_name;
} coder;

coder coder_start(uint64_t memory_limit);
void coder_free(coder *self);

typedef ARRAY(size_t) piece_ends;

/* The memory that a coder needs for a piece of this size, verifying included. */
size_t encoding_workspace(const method *how, size_t raw_size);
size_t decoding_workspace(const pleat_codec *codec, size_t raw_size);
bool codec_decodes_pieces(const pleat_codec *codec);

/* Appends the coded piece to `out`. Where the method verifies, a piece that does not decode to
 * `raw` is FAILURE_FAULTY; but the block of a method that may drop out is then stored instead. */
bool coder_encode(coder *self, const method *how, pleat_piece *piece, const uint8_t *raw,
                  buffer *out, failure *why);
/* Appends a whole payload, of as many pieces as it takes. `ends`, unless it is NULL, gets the
 * offset in `out` at which each piece ends. */
bool coder_encode_all(coder *self, const method *how, span raw, buffer *out, piece_ends *ends,
                      failure *why);
/* Whether the run can go on without a method that has failed. If so, the cause is kept for the
 * closing message. */
bool method_drops_out(const method *how, const failure *cause);

bool coder_decode(coder *self, const pleat_codec *codec, pleat_piece *piece, span coded,
                  uint8_t *raw, failure *why);

/* Sets `follows` to the bytes after the piece in its stream. `joint`, zeroed at first, holds them.
 * `entry_name`, which may be NULL, is for the message if the plugin crashes. */
bool join_piece(const method *how, const char *entry_name, const pleat_piece *piece,
                pleat_joint *joint, span *follows, failure *why);
/* The stream codec whose join() applies, or NULL. */
const pleat_stream_codec *method_stream(const method *how);

typedef struct coded_stream {
    input *in; /* is left just past what the codec has read */
    uint64_t coded_size;
    uint64_t raw_size;
    uint16_t zip_flags;
    bool is_bare_stream;
    struct look_ahead *ahead; /* optional: decodes parts of the stream on other threads */
} coded_stream;

/* Decodes in sequence, in bounded memory. After FAILURE_UNCHECKED, as after success, all of the
 * content is out and the input is just past the stream. */
bool coder_decode_stream(coder *self, const pleat_codec *codec, const coded_stream *from, sink *to,
                         failure *why);

/* Reads until `wanted` bytes of a payload are buffered. A payload that ends before its known size
 * is FAILURE_TRUNCATED, and no fault of its codec's. */
bool fill_payload(input *in, size_t wanted, uint64_t coded_size, failure *why);

#endif
