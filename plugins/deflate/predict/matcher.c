#include "plugins/deflate/predict/matcher.h"

/* Where all places are inserted, that is done for so many at a time. */
enum { GROUP = 8 };

void matcher_clear(matcher *self)
{
    memset(self->next_ranks, 0, sizeof self->next_ranks);
    memset(self->heads, 0, sizeof self->heads);
    memset(self->long_heads, 0, sizeof self->long_heads);
    memset(self->long_links + RING_SIZE, 0, LINK_BATCH * sizeof *self->long_links);
    self->wide.are_cleared = false;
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
    self->long_key = model->min_length >= MAX_LONG_KEY ? MAX_LONG_KEY : MAX_LONG_KEY - 1;
    self->linked = self->wide.linked = self->wide.end = self->wide.slow_steps = 0;
    self->wide.min_length = UINT32_MAX;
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

/* The factor ends in zeros, which drop the bytes beyond the key. */
static ALWAYS_INLINE uint32_t long_hash_of(uint64_t bytes, uint64_t factor)
{
    return (uint32_t)(bytes * factor >> (64 - LONG_HASH_BITS));
}

/* The keys of a text's last places take in slack, but no search follows their links. */
static void insert_each(matcher *self, uint32_t end)
{
    for (uint32_t at = self->linked; at < end; at++) {
        const uint32_t hash = hash_of(load_le32(self->text + at), self->model.hash_bits);
        self->links[at % RING_SIZE] = take_head(&self->heads[hash], self->base + at);
    }
    self->linked = end;
}

/* The hash of three bytes rolls on from that of the place before. */
static ALWAYS_INLINE void insert_group(matcher *self, uint32_t at, unsigned bits, uint64_t factor)
{
    const uint8_t *text = self->text + at;
    const uint32_t place = self->base + at;
    const size_t slot = at % RING_SIZE;
    uint32_t hash = hash_of(load_le32(text), bits);
#pragma GCC unroll 8
    for (uint32_t i = 0; i < GROUP; i++) {
        if (i > 0)
            hash = bits == QUAD_HASH ? hash_of(load_le32(text + i), bits)
                                     : (hash << (bits + 2) / 3 ^ text[i + 2]) & ((1U << bits) - 1);
        self->links[slot + i] = take_head(&self->heads[hash], place + i);
        self->ranks[slot + i] = self->next_ranks[hash]++;
        self->long_links[slot + i] =
            take_head(&self->long_heads[long_hash_of(load_le64(text + i), factor)], place + i);
    }
}

/* Whether the keys of a group of places, and of the place before it, are all the same. */
static ALWAYS_INLINE bool is_in_run(const uint8_t *first)
{
    const uint64_t pattern = first[-1] * UINT64_C(0x0101010101010101);
    return ((load_le64(first) ^ pattern) |
            (load_le64(first + GROUP + MAX_LONG_KEY - 9) ^ pattern)) == 0;
}

/* One by one, each of these places would wait for the head that the one before has stored. */
static ALWAYS_INLINE void insert_run(matcher *self, uint32_t at, unsigned bits, uint64_t factor)
{
    const uint64_t bytes = load_le64(self->text + at);
    const uint32_t hash = hash_of((uint32_t)bytes, bits);
    const uint16_t rank = self->next_ranks[hash];
    const size_t slot = at % RING_SIZE;
    for (size_t i = 0; i < GROUP; i++) {
        self->links[slot + i] = self->long_links[slot + i] = 1;
        self->ranks[slot + i] = (uint16_t)(rank + i);
    }
    self->next_ranks[hash] = (uint16_t)(rank + GROUP);
    self->heads[hash] = self->long_heads[long_hash_of(bytes, factor)] = self->base + at + GROUP - 1;
}

static ALWAYS_INLINE void insert_groups(matcher *self, uint32_t end, unsigned bits)
{
    const uint64_t factor = UINT64_C(0x9E3779B97F4A7C15) << (64 - 8 * self->long_key);
    uint32_t at = self->linked;
    for (; at < end; at += GROUP) {
        if (is_in_run(self->text + at) && at > 0)
            insert_run(self, at, bits, factor);
        else
            insert_group(self, at, bits, factor);
    }
    self->linked = at;
}

static void insert_wide_keys(matcher *self, uint32_t start)
{
    wide_chains *wide = &self->wide;
    const uint8_t *text = self->text;
    const uint32_t base = self->base;
    const uint32_t end = wide->linked = self->linked;
#pragma GCC unroll 4
    for (uint32_t at = start; at < end; at++) {
        const uint64_t mixed = load_le64(text + at) * UINT64_C(0x9E3779B97F4A7C15) +
                               load_le64(text + at + 8) * UINT64_C(0xC2B2AE3D27D4EB4F);
        wide->links[at % RING_SIZE] =
            take_head(&wide->heads[mixed >> (64 - WIDE_HASH_BITS)], base + at);
    }
    wide->slow_steps = 0;
}

/* For the places from `start` on, which have just been inserted. To take up wide keys costs a
 * window's worth of them, so that waits until the searches have lost about as much time. */
static void update_wide_chains(matcher *self, uint32_t start)
{
    enum { KEYS_PER_STEP = 4, REACH = WINDOW_SIZE + MAX_MATCH, KEPT_FOR = 512 << 10 };
    wide_chains *wide = &self->wide;
    if (start < wide->end) {
        insert_wide_keys(self, start);
        return;
    }
    wide->slow_steps -= least_of(wide->slow_steps, (self->linked - start) / KEYS_PER_STEP);
    wide->min_length = UINT32_MAX;
    if (wide->slow_steps < REACH / KEYS_PER_STEP)
        return;
    if (!wide->are_cleared)
        memset(wide, 0, sizeof *wide);
    wide->are_cleared = true;
    wide->min_length = WIDE_KEY;
    wide->end = start + KEPT_FOR;
    insert_wide_keys(self, start - least_of(start - wide->linked, REACH));
}

void matcher_insert(matcher *self, uint32_t end)
{
    enum { USUAL_BITS = 15 };
    const unsigned bits = self->model.hash_bits;
    const uint32_t start = self->linked;
    if (!model_inserts_all(&self->model)) {
        insert_each(self, end);
        return;
    }
    if (bits == USUAL_BITS)
        insert_groups(self, end, USUAL_BITS);
    else if (bits == MAX_HASH_BITS)
        insert_groups(self, end, MAX_HASH_BITS);
    else
        insert_groups(self, end, bits);
    update_wide_chains(self, start);
}
