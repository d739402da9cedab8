/* The entropy coder: range asymmetric numeral systems (rANS), with four states that take turns.
 *
 * One step codes a symbol and up to 16 raw bits. No context in a block depends on the symbol just
 * before, so with several states the processor works on several steps at once.
 *
 * rANS decodes in the reverse order of encoding. So the encoder only notes its steps, and codes
 * them backwards when a chunk ends, which is after the row of blocks that fills it. */
#ifndef PLEAT_JPEG_RANS_H
#define PLEAT_JPEG_RANS_H

#include "plugins/common/bytes.h"
#include "plugins/jpeg/byte_stream.h"
#include "plugins/jpeg/model/distribution.h"

#ifndef NS
#define NS 4
#endif
enum { RANS_STATES = NS, RANS_WORD_BITS = 32, RANS_WORD_SIZE = 4, CHUNK_STEPS = 1 << 17 };

/* Between steps a state is at least this, and below 2^63. It is also the encoder's first. */
#define RANS_FLOOR (UINT64_C(1) << 31)

/* The model is written once, and built for each direction. */
typedef enum direction { ENCODING, DECODING } direction;

typedef struct rans_step {
    uint16_t share[2]; /* its start and end */
    uint16_t raw_bits;
    uint16_t raw_count;
} rans_step;

/* Loops work on a local copy, which can then live in registers. */
typedef struct rans_coder {
    size_t count;     /* steps in this chunk */
    rans_step *steps; /* the encoder's */
    /* The rest is the decoder's. Where `next` passes `last`, it reads the word at `last` again. */
    uint64_t *states;
    const uint8_t *words;
    size_t next;
    size_t last;
} rans_coder;

/* Codes the steps that have been noted, and forgets them. */
void rans_write_chunk(rans_coder *coder, byte_sink *sink);

/* Begins to decode a chunk at the start of `source`. Returns false if there is none. */
bool rans_open_chunk(rans_coder *coder, const byte_source *source);

/* Takes the chunk off `source`. Returns false unless it has ended as the encoder began it. */
bool rans_close_chunk(rans_coder *coder, byte_source *source);

static ALWAYS_INLINE bool rans_has_overrun(const rans_coder *coder)
{
    return coder->next > coder->last + RANS_WORD_SIZE;
}

static ALWAYS_INLINE void rans_note(rans_coder *coder, distribution *d, unsigned symbol,
                                    unsigned raw_bits, unsigned raw_count)
{
    rans_step *step = &coder->steps[coder->count++];
    memcpy(step->share, d->starts + symbol, sizeof step->share);
    step->raw_bits = (uint16_t)raw_bits;
    step->raw_count = (uint16_t)raw_count;
    count_symbol(d, symbol);
}

/* The place among the shares that gives the next symbol. */
static ALWAYS_INLINE int rans_point(const rans_coder *coder)
{
    return (int)(coder->states[coder->count % RANS_STATES] % SHARE_TOTAL);
}

/* Takes the symbol whose share holds rans_point(), and returns the raw bits that go with it. */
static ALWAYS_INLINE unsigned rans_take(rans_coder *coder, distribution *d, size_t symbol,
                                        unsigned raw_count)
{
    uint64_t *own = &coder->states[coder->count++ % RANS_STATES];
    const uint64_t start = d->starts[symbol];
    uint64_t state = (d->starts[symbol + 1] - start) * (*own >> SHARE_BITS) + *own % SHARE_TOTAL - start;
    const unsigned raw_bits = (unsigned)(state & ((UINT64_C(1) << raw_count) - 1));
    state >>= raw_count;

    /* No branch: when a state runs low cannot be foreseen. */
    const uint64_t word = load_le32(coder->words + (coder->next < coder->last ? coder->next : coder->last));
    const uint64_t is_low = (uint64_t)((int64_t)(state - RANS_FLOOR) >> 63);
    *own = state << (is_low & RANS_WORD_BITS) | (word & is_low);
    coder->next += is_low & RANS_WORD_SIZE;
    count_symbol(d, (unsigned)symbol);
    return raw_bits;
}

#endif
