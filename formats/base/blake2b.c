#include "formats/base/blake2b.h"

#include "formats/base/blake2b_constants.h"
#include "formats/base/buffer.h"
#include "formats/base/wire.h"

static inline uint64_t rotate_right(uint64_t word, unsigned count)
{
    return word >> count | word << (64 - count);
}

/* Keeps the compiler from adding `late`, which the step before has only just made, first. */
static inline uint64_t add_last(uint64_t early, uint64_t late)
{
    __asm__("" : "+r"(early));
    return early + late;
}

/* RFC 7693, 3.1 */
__attribute__((always_inline)) static inline void mix(uint64_t v[16], blake2b_step at,
                                                      const uint8_t *block)
{
    v[at.a] = add_last(v[at.a] + get64(block + 8 * at.x), v[at.b]);
    v[at.d] = rotate_right(v[at.d] ^ v[at.a], 32);
    v[at.c] += v[at.d];
    v[at.b] = rotate_right(v[at.b] ^ v[at.c], 24);
    v[at.a] = add_last(v[at.a] + get64(block + 8 * at.y), v[at.b]);
    v[at.d] = rotate_right(v[at.d] ^ v[at.a], 16);
    v[at.c] += v[at.d];
    v[at.b] = rotate_right(v[at.b] ^ v[at.c], 63);
}

/* RFC 7693, 3.2. `size` is how many of the block's bytes are the message's. */
static void compress(blake2b_state *state, const uint8_t *block, size_t size, bool is_last)
{
    uint64_t v[16];
    memcpy(v, state->chain, sizeof state->chain);
    memcpy(v + 8, blake2b_initial, sizeof blake2b_initial);
    state->count += size;
    v[12] ^= state->count;
    v[14] ^= is_last ? UINT64_MAX : 0;
#pragma GCC unroll 12
    for (unsigned round = 0; round < BLAKE2B_ROUNDS; round++) {
#pragma GCC unroll 8
        for (unsigned step = 0; step < BLAKE2B_STEPS; step++)
            mix(v, blake2b_step_of(round, step), block);
    }
#pragma GCC unroll 8
    for (unsigned i = 0; i < 8; i++)
        state->chain[i] ^= v[i] ^ v[i + 8];
}

void blake2b_start(blake2b_state *state, size_t digest_size)
{
    memcpy(state->chain, blake2b_initial, sizeof blake2b_initial);
    state->chain[0] ^= 0x01010000 | digest_size; /* RFC 7693, 2.5 */
    state->count = 0;
    state->pending_size = 0;
}

/* A full block waits until a byte beyond it has come, since the last is compressed differently. */
void blake2b_update(blake2b_state *state, const uint8_t *data, size_t size)
{
    while (size > 0) {
        if (state->pending_size == BLAKE2B_BLOCK) {
            compress(state, state->pending, BLAKE2B_BLOCK, false);
            state->pending_size = 0;
        }
        const size_t step = min_size(size, BLAKE2B_BLOCK - state->pending_size);
        if (step == BLAKE2B_BLOCK && size > step) {
            compress(state, data, step, false);
        } else {
            memcpy(state->pending + state->pending_size, data, step);
            state->pending_size += step;
        }
        data += step;
        size -= step;
    }
}

void blake2b_finish(blake2b_state *state, uint8_t *digest, size_t digest_size)
{
    memset(state->pending + state->pending_size, 0, BLAKE2B_BLOCK - state->pending_size);
    compress(state, state->pending, state->pending_size, true);
    for (size_t i = 0; i < digest_size; i++)
        digest[i] = (uint8_t)(state->chain[i / 8] >> 8 * (i % 8));
}
