/* The encoder as the host sees it, and the two between which it chooses by level. */
#ifndef PLEAT_DEFLATE_ENCODER_H
#define PLEAT_DEFLATE_ENCODER_H

#include "plugins/deflate/block_writer.h"

enum { MIN_SPAN_LEVEL = 10, MAX_LEVEL = 12 };

size_t encoder_workspace_size(int level);
pleat_status encode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *raw, uint8_t *coded,
                          size_t capacity);

/* The encoder of levels 1 to 9, which parses its input once. */
size_t segments_workspace_size(void);
void encode_segments(block_writer *writer, void *workspace, int level, size_t raw_size);

/* The encoder of levels 10 to 12, which parses each block again and again. */
size_t spans_workspace_size(void);
void encode_spans(block_writer *writer, void *workspace, int level, size_t raw_size);

#endif
