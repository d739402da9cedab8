#include "plugins/jpeg/model/rans.h"

enum { STATE_SIZE = sizeof(uint64_t), STATES_SIZE = RANS_STATES * STATE_SIZE };

/* A word that the state gives off goes below *words. There must be room for one in any case. */
static ALWAYS_INLINE uint64_t code_step(uint64_t state, rans_step step, uint8_t **words)
{
    const uint64_t size = (uint64_t)step.share[1] - step.share[0];
    const uint64_t is_high = state >> (63 - SHARE_BITS - step.raw_count) >= size;
    store_le32(*words - RANS_WORD_SIZE, (uint32_t)state);
    *words -= is_high * RANS_WORD_SIZE;
    state = state >> is_high * RANS_WORD_BITS << step.raw_count | step.raw_bits;
    return (state / size << SHARE_BITS) + state % size + step.share[0];
}

/* The words take the place of the steps that are done, since they are smaller. */
void rans_write_chunk(rans_coder *coder, byte_sink *sink)
{
    uint8_t *const end = (uint8_t *)(coder->steps + coder->count);
    uint8_t *words = end;
    uint64_t states[RANS_STATES];
    for (size_t i = 0; i < RANS_STATES; i++)
        states[i] = RANS_FLOOR;
    const rans_step *steps = coder->steps;
    for (size_t i = coder->count; i-- > 0;)
        states[i % RANS_STATES] = code_step(states[i % RANS_STATES], steps[i], &words);

    uint8_t head[STATES_SIZE];
    for (size_t i = 0; i < RANS_STATES; i++)
        store_le64(head + i * STATE_SIZE, states[i]);
    put_bytes(sink, head, sizeof head);
    put_bytes(sink, words, (size_t)(end - words));
    coder->count = 0;
}

bool rans_open_chunk(rans_coder *coder, const byte_source *source)
{
    if (bytes_left(source) < STATES_SIZE)
        return false;
    coder->words = source->next;
    coder->next = STATES_SIZE;
    coder->last = bytes_left(source) - RANS_WORD_SIZE;
    for (size_t i = 0; i < RANS_STATES; i++) {
        coder->states[i] = load_le64(source->next + i * STATE_SIZE);
        if (coder->states[i] < RANS_FLOOR || coder->states[i] > INT64_MAX)
            return false;
    }
    return true;
}

bool rans_close_chunk(rans_coder *coder, byte_source *source)
{
    take_bytes(source, coder->next);
    coder->count = 0;
    for (size_t i = 0; i < RANS_STATES; i++) {
        if (coder->states[i] != RANS_FLOOR)
            return false;
    }
    return !source->has_failed;
}
