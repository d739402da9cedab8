/* A sample with its coded form, as one block, one stream or one unwrapped segment, and the round
 * trip between them. */
#ifndef PLEAT_CONFORMANCE_SPECIMEN_H
#define PLEAT_CONFORMANCE_SPECIMEN_H

#include "archiver/conformance/sample_file.h"
#include "archiver/conformance/segment.h"

enum { SPECIMEN_MAX_PIECES = 4 };

typedef struct specimen {
    const char *name; /* of its kind, or of its file */
    buffer raw;
    pleat_status status; /* of the encoder, or of cut() and then unwrap() */
    buffer coded;
    size_t piece_count;
    pleat_piece pieces[SPECIMEN_MAX_PIECES];
    size_t piece_ends[SPECIMEN_MAX_PIECES]; /* in `coded`, each after its joint */
    segment apart;                          /* what an unwrapper has instead of `coded` */
    bool is_inner_coded; /* for damage.c: `coded` is a copy of apart.inner, and not of the recipe */
} specimen;

/* The most raw bytes that the host would hand over in one call. */
size_t largest_block(const rig *test);

/* Codes a sample, which is cut down to fit a block. A stream has as many pieces as test->piece_size
 * fits into it, and then one for the rest, even if that is empty. It is no part of a
 * recognised file, so this clears test->file. */
specimen specimen_make(rig *test, sample_kind kind, size_t size);
/* Codes a copy of any bytes. `detail` ends the name of the case. */
specimen specimen_of(rig *test, const char *name, buffer raw, const char *detail);
/* Codes `raw` itself, which the specimen takes over. */
specimen specimen_taking(rig *test, const char *name, buffer raw, const char *detail);
/* Codes up to `size` bytes of one of the author's files as a plain block, and clears test->file. */
specimen specimen_read(rig *test, const char *path, uint64_t offset, size_t size);
/* Has an unwrapper cut a segment off `input`, which the specimen takes over. */
specimen specimen_cut(rig *test, const char *name, cut_input input, const char *detail);
/* Unwraps what specimen_cut() gave, unless cut() has declined. */
void specimen_unwrap(rig *test, specimen *sample, const char *detail);
/* Codes a sample once more, and complains unless that gives the same. */
specimen specimen_repeat(rig *test, const specimen *reference, const char *detail);
void specimen_free(specimen *sample);

/* Names the case after the sample, with the formatted text appended. */
__attribute__((format(printf, 3, 4))) void
specimen_describe(const rig *test, const specimen *sample, const char *format, ...);

/* Decodes a payload as the host would with no index. */
pleat_status decode_payload(rig *test, buffer coded, size_t raw_size, buffer *raw);

/* Decodes `coded` by the sample's index, as the host would. Fails where that would fall back. */
pleat_status decode_by_pieces(rig *test, const specimen *sample, buffer coded, buffer *raw);

/* Complains if decode() gives other bytes or another status where the host offers it parts. */
void compare_parts_with_stream(rig *test, buffer coded, size_t raw_size);

/* Complains unless the sample comes back, by each way that the codec offers. */
void specimen_verify(rig *test, const specimen *sample);

#endif
