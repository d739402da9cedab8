/* The decoder as the host sees it: a piece in memory, or a stream of any length. */
#ifndef PLEAT_DEFLATE_DECODER_H
#define PLEAT_DEFLATE_DECODER_H

#include "plugins/deflate/decode_table.h"

size_t decoder_workspace_size(pleat_task task);

pleat_status decode_piece(deflate_dialect dialect, pleat_call *call, pleat_piece *piece,
                          const uint8_t *coded, size_t available, uint8_t *raw);

/* For plain deflate. It exists only where HAVE_TUNED_TARGET. */
void decode_pieces(pleat_call *call, pleat_piece_task *const *tasks, size_t count);

pleat_status decode_stream(deflate_dialect dialect, pleat_call *call, pleat_io *io);

#endif
