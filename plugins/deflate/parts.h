/* The stretches between a stream's flush points as parts, which the host decodes on any thread.
 *
 * A flush point is an empty stored block. pleat puts one after each piece, and begins the next with
 * an empty window, as do zlib's full flush and `pigz -i`. A part that needs an earlier window fails
 * at its first such match, and the stream is then decoded in sequence. */
#ifndef PLEAT_DEFLATE_PARTS_H
#define PLEAT_DEFLATE_PARTS_H

#include "plugins/deflate/inflate.h"

pleat_status measure_part(pleat_call *call, pleat_part *part, const uint8_t *coded,
                          size_t available);
pleat_status decode_part(pleat_call *call, pleat_part *part, const uint8_t *coded, uint8_t *raw);

/* Lets a stream that has no parts ask for them ever more rarely. It starts out zeroed. */
typedef struct part_backoff {
    uint64_t misses; /* flush points since the last part */
} part_backoff;

/* At a flush point, with all output delivered: delivers the parts that the host has ready. If there
 * were any, it leaves their last WINDOW_SIZE bytes in `window`. */
pleat_status deliver_parts(part_backoff *backoff, pleat_io *io, uint8_t *window);

#endif
