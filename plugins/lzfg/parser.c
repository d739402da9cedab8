/* LZFG's parse. A phrase is a literal, or a copy that starts where an earlier phrase started and
 * may end anywhere.
 *
 * Against LZ77 that rules out most sources, but the ones that are left are those where repeats tend
 * to begin. They take fewer bits to name, and only one place in each phrase has to be indexed, so
 * the window can be the whole block.
 *
 * A copy is rated by what its bytes would cost on average, less its own price. The parse is lazy: a
 * short copy gives way to a literal if the next byte starts a copy that is better by enough. */
#include "plugins/lzfg/parser.h"

#include "plugins/common/run_length.h"
#include "plugins/lzfg/prices.h"

enum {
    /* Worth is counted in quarters of a bit. */
    BIT_WORTH = 4,
    BYTE_WORTH = 15,
    SURE_LENGTH = 8,    /* such a copy is taken to be cheaper than its literals */
    SKIP_MARGIN = 4,    /* a copy this much longer than a table's prefix makes that table moot */
    EAGER_LENGTH = 32,  /* such a copy is taken at once */
    AMPLE_LENGTH = 256, /* such a copy ends the search */
    BARREN_RUN = 256,   /* literals in a row, after which only a sample of places is tried */
    SAMPLE_MASK = 7,
    MAX_UNSAMPLED = 32
};

/* A length of 0 means that there is none. */
typedef struct copy {
    uint32_t length;
    uint32_t distance;
    int32_t worth;
} copy;

static ALWAYS_INLINE int32_t literal_worth(const lzfg_lengths *prices, uint8_t byte)
{
    return BYTE_WORTH - BIT_WORTH * prices->heads[byte];
}

static ALWAYS_INLINE int32_t copy_worth(const lzfg_lengths *prices, uint32_t length,
                                        uint32_t distance)
{
    const lzfg_number head = lzfg_split_length(length);
    const lzfg_number tail = lzfg_split_distance(distance);
    const unsigned bits = prices->heads[LZFG_LITERALS + head.slot] + head.extra_bits +
                          prices->distances[lzfg_distance_code(length)][tail.slot] +
                          tail.extra_bits;
    return BYTE_WORTH * (int32_t)length - BIT_WORTH * (int32_t)bits;
}

static ALWAYS_INLINE bool beats_literals(const lzfg_lengths *prices, copy found, const uint8_t *at)
{
    if (found.length >= SURE_LENGTH)
        return true;
    int32_t worth = 0;
    for (uint32_t i = 0; i < found.length; i++)
        worth += literal_worth(prices, at[i]);
    return found.worth > worth;
}

/* Improves on *best from one table. Each source is further back than the one before, so it is only
 * priced if it is longer. */
static ALWAYS_INLINE void search(const lzfg_parser *parser, const boundary_key *key,
                                 prefix_kind kind, const uint8_t *at, copy *best)
{
    if (best->length >= prefix_length(kind) + SKIP_MARGIN)
        return;
    const boundaries *index = &parser->index;
    const uint32_t limit =
        parser->end - at < LZFG_MAX_COPY ? (uint32_t)(parser->end - at) : LZFG_MAX_COPY;
    uint32_t numbers[MAX_WAYS];
    const size_t count = boundaries_find(index, key, kind, numbers);
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(parser->raw + index->starts[numbers[i]]);
    uint32_t longest = LZFG_MIN_COPY - 1;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *source = parser->raw + index->starts[numbers[i]];
        if (load_le16(source + longest - 1) != load_le16(at + longest - 1))
            continue;
        const uint32_t length = (uint32_t)common_length(source, at, limit);
        if (length <= longest)
            continue;
        longest = length;
        const uint32_t distance = index->count + 1 - numbers[i];
        const int32_t worth = copy_worth(&parser->prices, length, distance);
        if (worth > best->worth)
            *best = (copy){length, distance, worth};
        if (length >= AMPLE_LENGTH || length == limit)
            break;
    }
}

static ALWAYS_INLINE copy find_copy(const lzfg_parser *parser, const boundary_key *key,
                                    const uint8_t *at)
{
    const copy none = {.worth = INT32_MIN};
    if (parser->end - at < LZFG_MIN_COPY)
        return none;
    copy best = none;
    search(parser, key, PREFIX_LONG, at, &best);
    search(parser, key, PREFIX_MEDIUM, at, &best);
    search(parser, key, PREFIX_SHORT, at, &best);
    return beats_literals(&parser->prices, best, at) ? best : none;
}

/* Passes over data that seems not to compress, as literals that are not indexed, and returns how
 * many. The bytes themselves say where to stop, so a later repeat stops at the same places. */
static size_t skim(lzfg_parser *parser, const uint8_t *at, const uint8_t *stop,
                   lzfg_phrase *phrases)
{
    size_t count = 0;
    for (; count < MAX_UNSAMPLED && at + count < stop && (at[count] & SAMPLE_MASK) != 0; count++)
        phrases[count] = (lzfg_phrase){1, at[count]};
    boundaries_skip(&parser->index, count);
    return count;
}

/* Each round searches at one position, and settles the phrase that began there or a byte before. */
static ALWAYS_INLINE size_t parse_section(lzfg_parser *parser, lzfg_phrase *phrases)
{
    const uint8_t *at = parser->at;
    const uint8_t *const end = parser->end;
    const uint8_t *const stop = end - at > LZFG_SECTION_SIZE ? at + LZFG_SECTION_SIZE : end;
    size_t count = 0;
    copy held = {0};               /* begins at the byte before `at` */
    const uint8_t *last_copy = at; /* where it ended */
    boundary_key key = boundaries_key(&parser->index, at, end);
    while (at < stop) {
        const boundary_key next_key = boundaries_key(&parser->index, at + 1, end);
        const copy found = find_copy(parser, &key, at);
        if (held.length != 0) {
            if (found.length == 0 ||
                found.worth + literal_worth(&parser->prices, at[-1]) <= held.worth) {
                phrases[count++] = (lzfg_phrase){held.length, held.distance};
                at += held.length - 1;
                held.length = 0;
                key = boundaries_key(&parser->index, at, end);
                continue;
            }
            phrases[count++] = (lzfg_phrase){1, at[-1]};
        }
        boundaries_add(&parser->index, &key, (uint32_t)(at - parser->raw));
        held = found;
        key = next_key;
        if (found.length == 0) {
            phrases[count++] = (lzfg_phrase){1, *at++};
            if (UNLIKELY(at - last_copy > BARREN_RUN)) {
                const size_t skimmed = skim(parser, at, stop, phrases + count);
                at += skimmed;
                count += skimmed;
                key = boundaries_key(&parser->index, at, end);
            }
            continue;
        }
        last_copy = at + found.length;
        /* Worked out even if the copy is held, so that its buckets are on their way. */
        const boundary_key after = boundaries_key(&parser->index, at + found.length, end);
        if (found.length < EAGER_LENGTH && at + 1 < stop) {
            at++;
        } else {
            phrases[count++] = (lzfg_phrase){found.length, found.distance};
            at += found.length;
            held.length = 0;
            key = after;
        }
    }
    parser->at = at;
    return count;
}

static TARGET_TUNED size_t parse_section_tuned(lzfg_parser *parser, lzfg_phrase *phrases)
{
    return parse_section(parser, phrases);
}

size_t lzfg_parse_section(lzfg_parser *parser, lzfg_phrase *phrases)
{
    return parser->tuned ? parse_section_tuned(parser, phrases) : parse_section(parser, phrases);
}

void lzfg_parser_start(lzfg_parser *parser, void *memory, const uint8_t *raw, size_t raw_size,
                       bool tuned)
{
    parser->index = boundaries_start(memory, raw_size);
    lzfg_prices_guess(&parser->prices, raw, raw_size);
    parser->raw = raw;
    parser->at = raw;
    parser->end = raw + raw_size;
    parser->tuned = tuned;
}
