#include "plugins/repair/rule_finder.h"

enum {
    PREFIX_EXTRA_BITS = 5, /* the bitmap has 32 bits for each slot */
    MAX_PROBES = 32        /* keeps the time linear; a rule that finds no slot is just not found */
};

typedef struct finder_slot {
    uint32_t check; /* the top of the hash, made odd; 0 in an empty slot */
    uint32_t rule;
} finder_slot;

/* At most half of the slots are used. */
static unsigned bits_for(uint32_t rules)
{
    return bit_width(rules) + 1;
}

static size_t slot_count(unsigned bits)
{
    return ((size_t)1 << bits) + MAX_PROBES;
}

static size_t bitmap_size(unsigned bits)
{
    return ((size_t)1 << (bits + PREFIX_EXTRA_BITS)) / 8;
}

rule_finder rule_finder_take(size_t raw_size, arena *memory)
{
    const unsigned bits = bits_for(max_definitions(raw_size));
    rule_finder finder = {.slots = arena_take(memory, slot_count(bits), sizeof(finder_slot))};
    finder.prefixes = arena_take(memory, bitmap_size(bits), 1);
    return finder;
}

static uint64_t extend_hash(uint64_t hash, uint8_t byte)
{
    return ((hash ^ hash >> 32) + byte + 1) * 0x9E3779B97F4A7C15U;
}

static uint32_t check_of(uint64_t hash)
{
    return (uint32_t)(hash >> 24) | 1;
}

static size_t prefix_bit(const rule_finder *finder, uint64_t hash)
{
    return (size_t)(hash >> (64 - finder->bits - PREFIX_EXTRA_BITS));
}

/* Returns the slot with this hash, or else an empty one, or else NULL. */
static finder_slot *probe(const rule_finder *finder, uint64_t hash)
{
    finder_slot *const home = &finder->slots[hash >> (64 - finder->bits)];
    for (finder_slot *slot = home; slot < home + MAX_PROBES; slot++) {
        if (slot->check == 0 || slot->check == check_of(hash))
            return slot;
    }
    return NULL;
}

static bool is_listed(const outline_rule *candidate)
{
    return candidate->names > 0 && candidate->length <= SHORT_RULE_MAX;
}

static void enter(rule_finder *finder, uint32_t number)
{
    const outline_rule *const entered = &finder->text->rules[number];
    uint64_t hash = 0;
    for (uint32_t i = 0; i < entered->length; i++) {
        hash = extend_hash(hash, finder->text->raw[entered->start + i]);
        const size_t bit = prefix_bit(finder, hash);
        finder->prefixes[bit / 8] |= (uint8_t)(1 << bit % 8);
    }
    finder_slot *const slot = probe(finder, hash);
    if (slot != NULL && slot->check == 0)
        *slot = (finder_slot){check_of(hash), number};
}

void rule_finder_fill(rule_finder *finder, const outline *text)
{
    uint32_t listed = 0;
    for (uint32_t i = 0; i < text->rule_count; i++)
        listed += is_listed(&text->rules[i]);
    finder->text = text;
    finder->bits = bits_for(listed);
    memset(finder->slots, 0, slot_count(finder->bits) * sizeof *finder->slots);
    memset(finder->prefixes, 0, bitmap_size(finder->bits));
    for (uint32_t i = 0; i < text->rule_count; i++) {
        if (is_listed(&text->rules[i]))
            enter(finder, i);
    }
}

size_t rule_finder_match(const rule_finder *finder, const uint8_t *at, size_t longest,
                         uint32_t found[SHORT_RULE_MAX])
{
    const outline *const text = finder->text;
    size_t count = 0;
    uint64_t hash = extend_hash(0, *at);
    for (size_t length = 2; length <= longest && length <= SHORT_RULE_MAX; length++) {
        hash = extend_hash(hash, at[length - 1]);
        const size_t bit = prefix_bit(finder, hash);
        if ((finder->prefixes[bit / 8] >> bit % 8 & 1) == 0)
            break;
        const finder_slot *const slot = probe(finder, hash);
        if (slot == NULL || slot->check == 0)
            continue;
        const outline_rule *const candidate = &text->rules[slot->rule];
        if (candidate->length == length && memcmp(text->raw + candidate->start, at, length) == 0)
            found[count++] = slot->rule;
    }
    return count;
}
