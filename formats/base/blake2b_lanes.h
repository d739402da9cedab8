/* BLAKE2b-256 of several messages at once, one in each vector lane. Use it through digest.h. */
#ifndef PLEAT_FORMATS_BASE_BLAKE2B_LANES_H
#define PLEAT_FORMATS_BASE_BLAKE2B_LANES_H

#include "formats/base/digest.h"

enum { BLAKE2B_MAX_LANES = 8 };

/* The last index is the lane. A kernel with fewer lanes uses the first ones. */
typedef struct blake2b_lanes {
    _Alignas(64) uint64_t chain[8][BLAKE2B_MAX_LANES];
    uint64_t is_last[BLAKE2B_MAX_LANES]; /* all ones where `block` ends the message */
    uint64_t count[BLAKE2B_MAX_LANES];   /* of each message's bytes, up to the end of `block` */
    const uint8_t *block[BLAKE2B_MAX_LANES];
} blake2b_lanes;

typedef struct blake2b_kernel {
    size_t lane_count;
    void (*compress)(blake2b_lanes *lanes); /* RFC 7693, 3.2, on the block of each lane */
} blake2b_kernel;

/* These exist on x86-64 only. */
extern const blake2b_kernel blake2b_avx2;
extern const blake2b_kernel blake2b_avx512;

/* The tasks are started in order, so the longest should come first. `prefixes` is NULL, or
 * as for digest_each_prefixed(). */
void blake2b_each(const blake2b_kernel *kernel, const span *prefixes, const digest_task *tasks,
                  size_t count);

#endif
