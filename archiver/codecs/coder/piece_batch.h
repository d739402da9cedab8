/* Several independent pieces in one call, for a codec that can overlap their work. */
#ifndef PLEAT_ARCHIVER_CODECS_CODER_PIECE_BATCH_H
#define PLEAT_ARCHIVER_CODECS_CODER_PIECE_BATCH_H

#include "archiver/codecs/coder/coder.h"

enum { PIECE_BATCH_MAX = 128 };

typedef struct piece_task {
    pleat_piece piece;
    span coded;
    uint8_t *raw;
    bool is_decoded;
} piece_task;

/* For qsort(): the order in which decode_pieces() is given its pointers to tasks. */
int compare_longest_first(const void *left, const void *right);
/* Whether the codec has a decode_pieces() that applies in a ZIP file. */
bool codec_decodes_batches(const pleat_codec *codec);

/* coder_decode() for each of up to PIECE_BATCH_MAX tasks, with any codec that decodes pieces. It
 * gives no reasons: where a task fails, the caller decodes in sequence to learn why. */
void coder_decode_each(coder *self, const pleat_codec *codec, piece_task *tasks, size_t count);

#endif
