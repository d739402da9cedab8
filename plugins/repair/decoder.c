/* Reads what format.h describes.
 *
 * A rule is never expanded. Its definition has already put its bytes in the output, so a name is
 * one copy, however deep the rule. The list also holds the rule's last byte, which is the context
 * for what follows: decoding goes on while the copy still waits for memory. */
#include "plugins/repair/codec.h"

#include "plugins/repair/code_reader.h"
#include "plugins/repair/copy_queue.h"
#include "plugins/repair/rule_lists.h"

/* A list item is the rule's offset, length and last byte, from the top bit down. */
enum {
    LENGTH_SHIFT = 8,
    OFFSET_SHIFT = 36,
    LENGTH_MASK = (1 << (OFFSET_SHIFT - LENGTH_SHIFT)) - 1
};

_Static_assert(2 * MAX_CODE_LENGTH + BLOCK_SIZE_BITS <= BIT_READER_MIN_BITS,
               "one refill serves a whole name");

/* A definition that has begun. */
typedef struct definition {
    uint32_t offset;
    uint32_t parts_left;
    uint8_t first;
    uint8_t tier;
} definition;

typedef struct decoder {
    bit_reader bits;
    segment_codes *codes;
    rule_lists *lists;
    copy_queue *output;
    definition *open; /* the innermost; the one at the bottom is the block, which never closes */
    uint32_t definitions_left;
    const uint8_t *raw;
    uint32_t raw_size;
    uint32_t at;
    uint8_t last;
    bool opening; /* a definition has just begun, so the first byte is known */
} decoder;

static ALWAYS_INLINE uint32_t get_symbol(decoder *in, family which, unsigned context)
{
    return segment_codes_decode(in->codes, which, context, &in->bits);
}

static ALWAYS_INLINE uint32_t get_place(decoder *in, uint32_t list_size)
{
    const unsigned width = bit_width(list_size / 2);
    const uint32_t short_words = (2U << width) - list_size;
    const uint32_t low = bit_reader_take(&in->bits, width);
    const uint32_t high = bit_reader_take(&in->bits, low >= short_words);
    return list_size - 1 - low - (-high & (list_size - (1U << width)));
}

static ALWAYS_INLINE void close_definitions(decoder *in)
{
    for (; --in->open->parts_left == 0; in->open--) {
        const definition *const done = in->open;
        const uint64_t item = (uint64_t)done->offset << OFFSET_SHIFT |
                              (uint64_t)(in->at - done->offset) << LENGTH_SHIFT | in->last;
        rule_lists_add(in->lists, done->first, done->tier, item);
    }
}

/* The functions below return NULL, or what is wrong with the payload. */

static ALWAYS_INLINE const char *open_definition(decoder *in, uint8_t first, unsigned tier)
{
    if (in->definitions_left == 0)
        return "the grammar has too many rules for its block";
    in->definitions_left--;
    uint32_t more = get_symbol(in, FAMILY_PARTS, tier);
    if (more >= PLAIN_PARTS) {
        const unsigned width = more - PLAIN_PARTS;
        more = PLAIN_PARTS - 1 + (1U << width) + bit_reader_get(&in->bits, width);
    }
    *++in->open = (definition){in->at, MIN_PARTS + more, first, (uint8_t)tier};
    return NULL;
}

static ALWAYS_INLINE const char *copy_rule(decoder *in, uint8_t first, unsigned tier)
{
    rule_list *const home = &in->lists->by_first[first][tier];
    if (UNLIKELY(home->size == 0))
        return "a rule is used before it is defined";
    const uint32_t place = get_place(in, home->size);
    const uint64_t item = in->lists->items[home->start + place];
    if (tier == TIER_ONCE)
        rule_lists_remove(in->lists, home, place);

    const uint32_t length = (uint32_t)(item >> LENGTH_SHIFT) & LENGTH_MASK;
    if (UNLIKELY(length > in->raw_size - in->at))
        return "the grammar spells more bytes than the block holds";
    copy_queue_push(in->output, in->raw + (item >> OFFSET_SHIFT), length);
    in->at += length;
    in->last = (uint8_t)item;
    close_definitions(in);
    return NULL;
}

static ALWAYS_INLINE const char *get_token(decoder *in)
{
    bit_reader_refill(&in->bits);
    const uint8_t first =
        in->opening ? in->open->first : (uint8_t)get_symbol(in, FAMILY_FIRST, in->last);
    const unsigned kind = get_symbol(in, in->opening ? FAMILY_OPENING_KIND : FAMILY_KIND, first);
    in->opening = kind >= KIND_DEFINITION;
    if (in->opening)
        return open_definition(in, first, kind - KIND_DEFINITION);
    if (kind >= KIND_NAME)
        return copy_rule(in, first, kind - KIND_NAME);
    copy_queue_push(in->output, &in->output->bytes[first], 1);
    in->at++;
    in->last = first;
    close_definitions(in);
    return NULL;
}

static ALWAYS_INLINE const char *get_tokens(decoder *shared)
{
    decoder in = *shared; /* a copy that no store can alias stays in registers */
    const char *problem = NULL;
    for (uint32_t i = 0; i < SEGMENT_TOKENS && in.at < in.raw_size && problem == NULL; i++)
        problem = get_token(&in);
    *shared = in;
    return problem;
}

static TARGET_TUNED const char *get_tokens_tuned(decoder *in)
{
    return get_tokens(in);
}

static const char *get_block(decoder *in, bool tuned)
{
    const definition *const block = in->open;
    while (in->at < in->raw_size) {
        const char *problem = "a segment's code lengths are invalid";
        if (segment_codes_read(in->codes, &in->bits))
            problem = tuned ? get_tokens_tuned(in) : get_tokens(in);
        if (bit_reader_overran(&in->bits))
            return "the payload ends early";
        if (problem != NULL)
            return problem;
    }
    copy_queue_finish(in->output);
    if (in->open != block)
        return "the block ends inside a rule";
    const bit_reader *const bits = &in->bits;
    if (bits->next != bits->end || bits->count / 8 != bits->phantom_bytes)
        return "the payload goes on after the block's end";
    return NULL;
}

static decoder lay_out(size_t raw_size, arena *memory)
{
    decoder in = {.raw_size = (uint32_t)raw_size, .definitions_left = max_definitions(raw_size)};
    in.output = arena_take(memory, 1, sizeof *in.output);
    in.codes = segment_codes_take(memory);
    in.lists = rule_lists_take(raw_size, memory);
    in.open = arena_take(memory, in.definitions_left + 1, sizeof *in.open);
    return in;
}

size_t repair_decoder_size(size_t raw_size)
{
    arena measure = {0};
    lay_out(raw_size, &measure);
    return measure.used;
}

pleat_status repair_decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                           size_t raw_size)
{
    if (coded_size == 0)
        return pleat_fail(call, PLEAT_DAMAGED, "the payload is empty");
    if (coded[0] != REPAIR_VERSION)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the payload is of an unknown repair version");
    if (raw_size > (size_t)1 << BLOCK_SIZE_BITS)
        return pleat_fail(call, PLEAT_DAMAGED, "the block is larger than repair allows");

    decoder in = lay_out(raw_size, &(arena){.base = call->workspace});
    in.raw = raw;
    in.bits = bit_reader_start(coded + 1, coded_size - 1);
    *in.open = (definition){.parts_left = UINT32_MAX};
    rule_lists_clear(in.lists);
    copy_queue_start(in.output, raw, raw_size);
    const char *const problem = get_block(&in, cpu_is_tuned(call));
    return problem != NULL ? pleat_fail(call, PLEAT_DAMAGED, problem) : PLEAT_OK;
}
