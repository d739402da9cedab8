#include "plugins/deflate/predict/matcher.h"

void matcher_clear(matcher *self)
{
    memset(self->next_ranks, 0, sizeof self->next_ranks);
    memset(self->heads, 0, sizeof self->heads);
    memset(self->long_heads, 0, sizeof self->long_heads);
    self->base = RING_SIZE;
    self->linked = 0;
}

/* A link into an earlier text is longer than any search of this one may go. */
void matcher_start(matcher *self, const encoder_model *model, const uint8_t *text, uint32_t size)
{
    self->model = *model;
    self->text = text;
    self->size = size;
    self->base += self->linked;
    self->linked = 0;
}

static ALWAYS_INLINE uint16_t take_head(uint32_t *head, uint32_t place)
{
    const uint32_t distance = place - *head;
    *head = place;
    return (uint16_t)(distance < NO_LINK ? distance : NO_LINK);
}

static ALWAYS_INLINE uint32_t hash_of(uint32_t bytes, unsigned bits)
{
    if (bits == QUAD_HASH)
        return bytes * UINT32_C(0x9E3779B1) >> (32 - MAX_HASH_BITS);
    const unsigned shift = (bits + 2) / 3;
    return ((bytes & 0xFF) << 2 * shift ^ (bytes >> 8 & 0xFF) << shift ^ (bytes >> 16 & 0xFF)) &
           ((1U << bits) - 1);
}

static ALWAYS_INLINE uint32_t long_hash_of(uint64_t bytes)
{
    return (uint32_t)((bytes << (64 - 8 * LONG_KEY)) * UINT64_C(0x9E3779B97F4A7C15) >>
                      (64 - LONG_HASH_BITS));
}

/* The keys of a text's last places take in slack, but no search follows their links. */
static ALWAYS_INLINE void insert(matcher *self, uint32_t end, unsigned bits, bool with_tails)
{
    const uint8_t *text = self->text;
    const uint32_t base = self->base;
    for (uint32_t at = self->linked; at < end; at++) {
        const uint64_t bytes = load_le64(text + at);
        const uint32_t hash = hash_of((uint32_t)bytes, bits);
        self->links[at % RING_SIZE] = take_head(&self->heads[hash], base + at);
        if (with_tails) {
            self->ranks[at % RING_SIZE] = self->next_ranks[hash]++;
            self->long_links[at % RING_SIZE] =
                take_head(&self->long_heads[long_hash_of(bytes)], base + at);
        }
    }
    self->linked = end;
}

void matcher_insert(matcher *self, uint32_t end)
{
    enum { USUAL_BITS = 15 };
    const unsigned bits = self->model.hash_bits;
    if (!model_inserts_all(&self->model))
        insert(self, end, bits, false);
    else if (bits == USUAL_BITS)
        insert(self, end, USUAL_BITS, true);
    else
        insert(self, end, bits, true);
}
