/* The model's memory, and what it believes before it has seen a byte. */
#include "plugins/cm/model.h"

#include <string.h>

enum {
    MIN_SLOT_BITS = 16,
    USUAL_SLOT_BITS = 22,
    MAX_SLOT_BITS = 25,
    SLOTS_PER_BYTE = 2, /* in a small block, until the table has its usual size */
    BYTES_PER_SLOT = 8, /* in a large one, from where it grows again */
    CACHE_LINE = 64,

    FIRST_WEIGHT = 6200,
    WEIGHT_PER_COUNT = -500,
    WEIGHT_PER_RUN = 800,
    WEIGHT_IF_AGREED = 600,
    MATCH_WEIGHT = 4500,
    PATH_LOGIT = 4096,
    LONG_MATCH_CHANCE = 64000
};

static unsigned slot_bits_for(size_t raw_size)
{
    unsigned bits = MIN_SLOT_BITS;
    while (bits < USUAL_SLOT_BITS && raw_size > ((size_t)1 << bits) / SLOTS_PER_BYTE)
        bits++;
    while (bits < MAX_SLOT_BITS && raw_size > (size_t)BYTES_PER_SLOT << bits)
        bits++;
    return bits;
}

/* The two slots that a context may use lie in one cache line. */
static size_t slots_offset(void)
{
    return (sizeof(model) + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
}

size_t cm_model_size(size_t raw_size)
{
    const size_t slots = (size_t)1 << slot_bits_for(raw_size);
    return slots_offset() + (slots + 1) * sizeof(row) + MATCHES * (slots / 2) * sizeof(uint32_t);
}

static void fill(row *values, int value)
{
    for (size_t node = 0; node < LANES; node++)
        values->nodes[node] = (int16_t)value;
}

static void start_mixer(mixer *self)
{
    for (int set = 0; set < CONFIDENCES * AGREEMENTS; set++) {
        const int count = set / AGREEMENTS >> RUN_BITS, run = set / AGREEMENTS % (1 << RUN_BITS);
        const int weight = FIRST_WEIGHT + count * WEIGHT_PER_COUNT + run * WEIGHT_PER_RUN +
                           (set % AGREEMENTS == AGREES) * WEIGHT_IF_AGREED;
        for (size_t half = 0; half < HALVES; half++) {
            for (size_t i = 0; i < CONTEXTS; i++)
                fill(&self->weights_by_confidence[half][i][set], weight);
        }
    }
    for (size_t phase = 0; phase < PHASES; phase++) {
        for (size_t i = CONTEXTS; i < INPUTS; i++)
            fill(&self->weights_by_phase[phase][i], MATCH_WEIGHT);
    }
}

static void draw_path(row *path, unsigned nibble)
{
    for (unsigned leaf = NIBBLES + nibble; leaf > 1; leaf /= 2)
        path->nodes[leaf / 2] = leaf % 2 ? PATH_LOGIT : -PATH_LOGIT;
}

/* The logistic function, from the middle outwards. Each step is 1/64, and the odds against a 1 are
 * kept as a fraction of 2^32. */
static void tabulate_squash(uint16_t squash[SQUASH_SIZE])
{
    const uint64_t one = UINT64_C(1) << 32;
    const uint64_t step = 4228380000; /* e^(-1/64) */
    uint64_t odds = 4261543595;       /* e^(-1/128) */
    for (size_t i = 0; i < SQUASH_SIZE / 2; i++, odds = odds * step >> 32) {
        const uint64_t rare = (odds << 16) / (one + odds) + 1;
        squash[SQUASH_SIZE / 2 - 1 - i] = (uint16_t)rare;
        squash[SQUASH_SIZE / 2 + i] = (uint16_t)(UINT16_MAX + 1 - rare);
    }
}

/* Bytes from 128 up count as letters, which in UTF-8 they mostly are part of. */
static uint8_t traits_of(unsigned byte)
{
    if (byte >= 'A' && byte <= 'Z')
        return IS_LETTER | IS_IN_IDENTIFIER | IS_CAPITAL;
    if ((byte >= 'a' && byte <= 'z') || byte >= 0x80)
        return IS_LETTER | IS_IN_IDENTIFIER | (byte == 0xFF ? IS_BINARY : 0);
    if ((byte >= '0' && byte <= '9') || byte == '_')
        return IS_IN_IDENTIFIER;
    return byte == ' ' || byte == '\t' ? 0 : IS_PUNCTUATION | (byte < '\t' ? IS_BINARY : 0);
}

model *cm_model_start(void *workspace, size_t raw_size)
{
    model *const self = memset(workspace, 0, cm_model_size(raw_size));
    self->slot_bits = slot_bits_for(raw_size);
    self->slots = (row *)((uint8_t *)workspace + slots_offset());
    self->positions = (uint32_t *)(self->slots + ((size_t)1 << self->slot_bits) + 1);

    for (size_t kind = 0; kind < DATA_KINDS; kind++)
        start_mixer(&self->mixers[kind]);
    for (unsigned nibble = 0; nibble < NIBBLES; nibble++)
        draw_path(&self->paths[nibble], nibble);
    tabulate_squash(self->squash);
    for (unsigned byte = 0; byte < BYTE_VALUES; byte++)
        self->traits[byte] = traits_of(byte);
    for (size_t i = 0; i < LONG_MATCH_CLASSES; i++) {
        for (size_t byte = 0; byte < BYTE_VALUES; byte++)
            self->long_match_chances[i][byte] = LONG_MATCH_CHANCE;
    }
    return self;
}
