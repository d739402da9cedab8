#include "archiver/conformance/samples.h"

#include <stdbool.h>

const char *sample_name(sample_kind kind)
{
    static const char *const names[SAMPLE_KINDS] = {"text",        "noise",      "zeros",
                                                    "0xFF",        "runs",       "counting",
                                                    "two symbols", "far copies", "branches"};
    return names[kind];
}

size_t sample_random(uint64_t *state, size_t limit)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U; /* Knuth's MMIX generator */
    return (size_t)((*state >> 32) % limit);
}

/* Some words are far more common than others, as in prose. */
static void fill_text(uint8_t *data, size_t size, uint64_t *state)
{
    enum { WORDS = 500 };
    uint64_t word = 0;
    size_t letters_left = 0;
    for (size_t at = 0; at < size; at++) {
        if (letters_left == 0) {
            word = sample_random(state, 1 + sample_random(state, WORDS));
            letters_left = 3 + (size_t)word % 7;
        }
        data[at] = --letters_left > 0 ? (uint8_t)('a' + sample_random(&word, 26)) : ' ';
    }
}

/* Stretches of up to 2,000 bytes that repeat the byte before them, or else any earlier part. */
static void fill_copies(uint8_t *data, size_t size, bool far, uint64_t *state)
{
    enum { FRESH_BYTES = 3, LONGEST = 2000 };
    for (size_t at = 0; at < size;) {
        for (size_t i = 0; i < FRESH_BYTES && at < size; i++)
            data[at++] = (uint8_t)sample_random(state, 256);
        const size_t distance = far ? 1 + sample_random(state, at) : 1;
        size_t length = sample_random(state, 1 + sample_random(state, LONGEST));
        for (; length > 0 && at < size; length--, at++)
            data[at] = data[at - distance];
    }
}

/* Thick with the opcodes of calls and with top bytes of short distances, which filters look for. */
static uint8_t branch_byte(uint64_t *state)
{
    static const uint8_t common[] = {0xE8, 0xE9, 0x00, 0x00, 0xFF, 0xFF, 0x94, 0x90, 0xEB, 0x48};
    const size_t pick = sample_random(state, sizeof common + 4);
    return pick < sizeof common ? common[pick] : (uint8_t)sample_random(state, 256);
}

static uint8_t lone_byte(sample_kind kind, size_t at, uint64_t *state)
{
    switch (kind) {
    case SAMPLE_NOISE:
        return (uint8_t)sample_random(state, 256);
    case SAMPLE_ONES:
        return UINT8_MAX;
    case SAMPLE_COUNTING:
        return (uint8_t)at;
    case SAMPLE_TWO_SYMBOLS:
        return (uint8_t)('a' + sample_random(state, 2));
    case SAMPLE_BRANCHES:
        return branch_byte(state);
    default:
        return 0;
    }
}

void sample_fill(sample_kind kind, uint8_t *data, size_t size)
{
    uint64_t state = size;
    if (kind == SAMPLE_TEXT) {
        fill_text(data, size, &state);
    } else if (kind == SAMPLE_RUNS || kind == SAMPLE_FAR_COPIES) {
        fill_copies(data, size, kind == SAMPLE_FAR_COPIES, &state);
    } else {
        for (size_t at = 0; at < size; at++)
            data[at] = lone_byte(kind, at, &state);
    }
}
