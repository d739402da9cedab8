/* BCJ2, the x86 filter that has four streams, and so cannot be a plugin.
 *
 * Its encoder takes the targets of calls and jumps out of the code, makes them absolute, and puts
 * them in two streams of their own. After each byte that may be such an opcode, one range-coded bit
 * in the fourth stream says whether a target was taken out. */
#ifndef PLEAT_FORMATS_SEVENZIP_BCJ2_H
#define PLEAT_FORMATS_SEVENZIP_BCJ2_H

#include "formats/base/input.h"

enum { BCJ2_CODE, BCJ2_CALLS, BCJ2_JUMPS, BCJ2_FLAGS, BCJ2_STREAMS };

/* A source that must be read in sequence. */
typedef struct bcj2_decoder {
    source source;
    input *streams; /* BCJ2_STREAMS of them */
    uint64_t size;
    uint64_t position;
    uint8_t previous;
    uint8_t target[4]; /* its last `target_left` bytes come next */
    size_t target_left;
    bool has_started;
    uint32_t range;
    uint32_t code;
    uint16_t probabilities[256 + 2]; /* for a call after each byte, a jump, and a conditional one */
} bcj2_decoder;

/* `size` is that of the result. */
void bcj2_start(bcj2_decoder *self, input streams[BCJ2_STREAMS], uint64_t size);

#endif
