#include "formats/base/digest.h"

#include "formats/base/blake2b_lanes.h"
#include "pleat_codec.h"

#include <stdlib.h>

/* Written by digest_setup() alone. */
static bool is_scalar;
static const blake2b_kernel *kernel; /* NULL if there is none for this processor */

void digest_setup(uint32_t cpu, bool avoids_vectors)
{
    is_scalar = avoids_vectors;
#if defined(__x86_64__)
    kernel = cpu & PLEAT_CPU_AVX512 ? &blake2b_avx512 : cpu & PLEAT_CPU_AVX2 ? &blake2b_avx2 : NULL;
#endif
    (void)cpu;
}

void digest_start(digest_state *state)
{
    if (is_scalar)
        blake2b_start(&state->scalar, DIGEST_SIZE);
    else
        crypto_generichash_blake2b_init(&state->sodium, NULL, 0, DIGEST_SIZE);
}

void digest_update(digest_state *state, const uint8_t *data, size_t size)
{
    if (is_scalar)
        blake2b_update(&state->scalar, data, size);
    else
        crypto_generichash_blake2b_update(&state->sodium, data, size);
}

void digest_finish(digest_state *state, uint8_t digest[DIGEST_SIZE])
{
    if (is_scalar)
        blake2b_finish(&state->scalar, digest, DIGEST_SIZE);
    else
        crypto_generichash_blake2b_final(&state->sodium, digest, DIGEST_SIZE);
}

void digest_of(const uint8_t *data, size_t size, uint8_t digest[DIGEST_SIZE])
{
    digest_state state;
    digest_start(&state);
    digest_update(&state, data, size);
    digest_finish(&state, digest);
}

static bool digest_and_pass(sink *base, const uint8_t *data, size_t size, failure *why)
{
    const digest_sink *self = (const digest_sink *)base;
    digest_update(self->state, data, size);
    return self->to->write(self->to, data, size, why);
}

digest_sink digest_sink_of(digest_state *state, sink *to)
{
    return (digest_sink){{digest_and_pass}, state, to};
}

static int longest_first(const void *left, const void *right)
{
    const size_t a = ((const digest_task *)left)->content.size;
    const size_t b = ((const digest_task *)right)->content.size;
    return order_of(b, a);
}

void digest_each(digest_task *tasks, size_t count)
{
    if (kernel != NULL && count > 1) {
        qsort(tasks, count, sizeof *tasks, longest_first);
        blake2b_each(kernel, NULL, tasks, count);
        return;
    }
    for (size_t i = 0; i < count; i++)
        digest_of(tasks[i].content.data, tasks[i].content.size, tasks[i].digest);
}

void digest_each_prefixed(const span *prefixes, const digest_task *tasks, size_t count)
{
    if (kernel != NULL && count > 1) {
        blake2b_each(kernel, prefixes, tasks, count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        digest_state state;
        digest_start(&state);
        digest_update(&state, prefixes[i].data, prefixes[i].size);
        digest_update(&state, tasks[i].content.data, tasks[i].content.size);
        digest_finish(&state, tasks[i].digest);
    }
}

size_t digest_lanes(void)
{
    return kernel != NULL ? kernel->lane_count : 1;
}
