/* Until version 0.9.5, bzip2 flipped scattered bits of a block that was too repetitive for its
 * sort, and marked it as randomised. Some other writers went on doing so for much longer. */
#ifndef PLEAT_BZIP2_RANDOMISED_H
#define PLEAT_BZIP2_RANDOMISED_H

#include <stddef.h>
#include <stdint.h>

/* Flips those bits back, in a block whose runs are still shortened. */
void undo_randomising(uint8_t *block, size_t size);

#endif
