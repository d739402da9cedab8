#include "plugins/jpeg/model/rans.h"

enum { STATE_SIZE = sizeof(uint64_t), STATES_SIZE = RANS_STATES * STATE_SIZE };

/* A word that the state gives off goes below *words. There must be room for one in any case. */
static ALWAYS_INLINE uint64_t code_step(uint64_t state, rans_step step, uint8_t **words)
{
    const uint64_t size = (uint64_t)step.share[1] - step.share[0];
    const uint64_t room = state >> (64 - SHARE_BITS - step.raw.count) >= size ? RANS_WORD_BITS : 0;
    store_le32(*words - RANS_WORD_SIZE, (uint32_t)state);
    *words -= room / 8;
    state = state >> room << step.raw.count | step.raw.bits;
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

void rans_start_decoder(rans_decoder *decoder, const byte_source *stream, uint8_t *spare,
                        size_t row_steps)
{
    *decoder = (rans_decoder){.coder = {.states = decoder->states, .next = stream->next},
                              .end = stream->end,
                              .spare = spare,
                              .margin = rans_spare_size(row_steps) / 2};
}

/* Where a row could read past the stream's end, the decoder goes on in a copy with room behind it.
 * What it reads there is dirty, but either has no effect or makes rans_end_row() fail. */
bool rans_begin_row(rans_decoder *decoder)
{
    rans_coder *coder = &decoder->coder;
    const size_t left = (size_t)(decoder->end - coder->next);
    if (left < decoder->margin && decoder->spare != NULL) {
        coder->next = memcpy(decoder->spare, coder->next, left);
        decoder->end = coder->next + left;
        decoder->spare = NULL;
    }
    if (coder->count > 0)
        return true;
    if (left < STATES_SIZE)
        return false;
    for (size_t i = 0; i < RANS_STATES; i++, coder->next += STATE_SIZE) {
        decoder->states[i] = load_le64(coder->next);
        if (decoder->states[i] < RANS_FLOOR)
            return false;
    }
    return true;
}

/* A chunk must end as the encoder began it. */
static bool end_chunk(rans_decoder *decoder)
{
    decoder->coder.count = 0;
    for (size_t i = 0; i < RANS_STATES; i++) {
        if (decoder->states[i] != RANS_FLOOR)
            return false;
    }
    return true;
}

bool rans_end_row(rans_decoder *decoder)
{
    return decoder->coder.next <= decoder->end &&
           (decoder->coder.count < CHUNK_STEPS || end_chunk(decoder));
}

bool rans_finish_decoder(rans_decoder *decoder, byte_source *stream)
{
    stream->next = stream->end - (decoder->end - decoder->coder.next);
    return end_chunk(decoder);
}
