/* Files that are one compressed stream. Those that pleat writes are .gz, .bz2, .Z, .xz and .zst,
 * and all but .gz are just what their stream codec writes. The others have a stream codec of their
 * own: see codec_io.h. */
#ifndef PLEAT_FORMATS_STREAMS_H
#define PLEAT_FORMATS_STREAMS_H

#include "formats/base/output.h"
#include "pleat_codec.h"

enum { STREAM_MAGIC_MAX = 14, GZIP_HEADER_SIZE = 10, GZIP_TRAILER_SIZE = 8 };

/* What a format's own tool makes of zero bytes where a member should begin. */
typedef enum zero_rule {
    ZEROS_NOWHERE,
    ZEROS_AT_END,
    ZEROS_IN_FOURS /* between members too: the .xz format, 2.2 */
} zero_rule;

typedef struct stream_format {
    const char *codec;
    const char *suffix;
    const char *magic; /* NULL for .lzma, which has none */
    zero_rule zeros;
    bool is_gzip;
    bool is_open_ended;        /* nothing marks its end, so a cut may go unnoticed */
    bool has_member_per_piece; /* its checksum cannot be built from pieces, so each is a stream */
    /* A format that is only read has its codec built in or in a module; `codec` just names it. */
    const pleat_stream_codec *built_in;
    const char *module;
} stream_format;

/* Both return NULL where there is none. The second finds only a format that pleat writes. */
const stream_format *stream_format_of(span head);
const stream_format *stream_format_for_codec(const char *name);

/* Whether the text is ".gz" or the like. */
bool stream_is_suffix(const char *text);

typedef enum padding_verdict {
    PADDING_SOUND,
    PADDING_DOUBTFUL, /* the format allows it, but a member that was wiped would look the same */
    PADDING_DAMAGE
} padding_verdict;

/* Passes zeros and zstd's skippable frames, and counts the zeros. */
bool stream_skip_padding(input *in, uint64_t *zeros, failure *why);
/* Judges zeros that follow a member of `format`, and stop at byte `end` of the file. */
padding_verdict stream_judge_padding(const stream_format *format, uint64_t zeros, uint64_t end,
                                     bool is_at_end_of_file);

extern const pleat_stream_codec lzop_codec;

/* RFC 1952. The header that is written has no name and no time. */
void gzip_put_header(uint8_t header[GZIP_HEADER_SIZE]);
void gzip_put_trailer(uint8_t trailer[GZIP_TRAILER_SIZE], uint32_t crc32, uint64_t size);
bool gzip_skip_header(input *in, failure *why);
bool gzip_check_trailer(input *in, uint32_t crc32, uint64_t size, failure *why);

#endif
