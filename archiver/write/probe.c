/* Data shrinks if some bytes are more common than others, or if it repeats itself.
 *
 * Skew shows in a histogram of a window: the chance that two of its bytes are equal rises above
 * 1/256, and an entropy coder saves about 9% of the window for each further 1/256. Repetition shows
 * at anchors, the places that hold one particular byte: a repeat repeats its anchors too, however
 * far apart the copies are. Ordinary data gives itself away in the first window.
 *
 * The verdict decides an archive's bytes, so it is reached in integers. Floating point would round
 * differently where a compiler fuses a multiplication with an addition. */
#include "archiver/write/probe.h"

enum {
    WINDOW = 4096,
    STRIDE = 8 * WINDOW,
    MIN_WINDOWS = 16,
    MAX_WINDOWS = 8192,
    ANCHOR = 0xA7,
    ANCHOR_BITS = 14
};

enum {
    CHANCE_PAIRS = WINDOW * (WINDOW - 1) / 256, /* ordered pairs of equal bytes in random data */
    WHOLE_WINDOW = 100 * CHANCE_PAIRS,          /* the unit of savings: all of a window is saved */
    SAVING_PER_PAIR = 9,                        /* so CHANCE_PAIRS further pairs save 9% */
    TOO_FEW_PAIRS = CHANCE_PAIRS / 25,
    WORTHWHILE_ONE_IN = 250 /* a saving of 0.4% */
};

static int64_t window_saving(const uint8_t *window)
{
    uint16_t counts[256] = {0};
    for (size_t i = 0; i < WINDOW; i++)
        counts[window[i]]++;
    uint32_t squares = 0;
    for (size_t byte = 0; byte < 256; byte++)
        squares += (uint32_t)counts[byte] * counts[byte];
    const int64_t excess = (int64_t)squares - WINDOW - CHANCE_PAIRS;
    const int64_t saving = SAVING_PER_PAIR * excess;
    /* Bytes that are more even than chance allows are a pattern too. */
    return excess < -TOO_FEW_PAIRS || saving > WHOLE_WINDOW ? WHOLE_WINDOW : saving;
}

static bool saves_enough(int64_t saving, uint64_t windows)
{
    return saving * WORTHWHILE_ONE_IN > (int64_t)windows * WHOLE_WINDOW;
}

typedef struct anchors {
    uint32_t seen[1 << ANCHOR_BITS];
    size_t count;
    size_t repeats;
} anchors;

/* Counts anchors and their repeats. A slot keeps its greatest hash, so distant repeats are seen. */
static void note_anchors(anchors *table, const uint8_t *data, size_t size)
{
    const uint8_t *const end = data + size - sizeof(uint64_t);
    for (const uint8_t *at = data; at < end && (at = memchr(at, ANCHOR, (size_t)(end - at)));
         at++) {
        const uint64_t hash = get64(at + 1) * UINT64_C(0x9E3779B97F4A7C15);
        uint32_t *slot = &table->seen[hash >> (64 - ANCHOR_BITS)];
        const uint32_t mark = (uint32_t)(hash >> 16) | 1;
        table->count += mark >= *slot;
        table->repeats += mark == *slot;
        *slot = mark > *slot ? mark : *slot;
    }
}

/* Windows are spread evenly, with jitter, so that no period of the data can hide between them. */
static uint64_t window_offset(uint64_t number, uint64_t windows, uint64_t size)
{
    const uint64_t stride = size / windows;
    if (stride < WINDOW)
        return number * (size - WINDOW) / (windows - 1);
    const uint64_t jitter = number * number * UINT64_C(0x9E3779B97F4A7C15) >> 20;
    return number * stride + jitter % (stride - WINDOW + 1);
}

static uint64_t window_count(uint64_t size)
{
    return min_u64(max_u64(size / STRIDE, min_u64((size + WINDOW - 1) / WINDOW, MIN_WINDOWS)),
                   MAX_WINDOWS);
}

/* A quick lower bound of window_saving(), which is enough to tell text. If no byte has its top bit
 * set, the fewest pairs are equal where the other 128 values are all as common. */
static int64_t least_saving(const uint8_t *window)
{
    uint8_t bits = 0;
    for (size_t i = 0; i < WINDOW; i++)
        bits |= window[i];
    return bits < 0x80 ? SAVING_PER_PAIR * (WINDOW * WINDOW / 128 - WINDOW - CHANCE_PAIRS) : 0;
}

bool probe_is_incompressible(span data)
{
    const uint64_t windows = window_count(data.size);
    if (data.size < WINDOW ||
        saves_enough(least_saving(data.data + window_offset(0, windows, data.size)), windows))
        return false;
    int64_t saving = 0;
    for (uint64_t i = 0; i < windows; i++) {
        saving += window_saving(data.data + window_offset(i, windows, data.size));
        if (saves_enough(saving, windows))
            return false;
    }
    anchors table = {0};
    note_anchors(&table, data.data, data.size);
    return table.repeats <= table.count / WORTHWHILE_ONE_IN;
}

bool probe_is_mostly_compressed(span data)
{
    enum { VOTES = 5, MAJORITY = 3, LITTLE_SAVING = WHOLE_WINDOW / 25 };
    unsigned ayes = 0;
    for (unsigned i = 0; data.size >= WINDOW && ayes < MAJORITY && i - ayes < MAJORITY; i++) {
        const uint8_t *window = data.data + window_offset(i, VOTES, data.size);
        ayes += least_saving(window) == 0 && window_saving(window) < LITTLE_SAVING;
    }
    return ayes == MAJORITY;
}

bool probe_finds_repeats(span data)
{
    enum { ONE_IN = 8 };
    anchors table = {0};
    if (data.size > sizeof(uint64_t))
        note_anchors(&table, data.data, data.size);
    return table.repeats > table.count / ONE_IN;
}

bool probe_finds_few_values(span data)
{
    enum { PAIRS = 1 << 16, ALWAYS_FEW = 512, BYTES_PER_VALUE = 64, NEVER_FEW = PAIRS / 4 };
    const size_t most = min_size(ALWAYS_FEW + data.size / BYTES_PER_VALUE, NEVER_FEW);
    uint64_t seen[PAIRS / 64] = {0};
    size_t values = 0;
    for (size_t at = 0; at + 1 < data.size && values <= most; at += 2) {
        const uint16_t pair = get16(data.data + at);
        values += ~seen[pair / 64] >> pair % 64 & 1;
        seen[pair / 64] |= UINT64_C(1) << pair % 64;
    }
    return values <= most;
}

bool probe_source_is_incompressible(source *from, uint64_t size)
{
    const uint64_t windows = window_count(size);
    anchors table = {0};
    int64_t saving = 0;
    for (uint64_t i = 0; windows >= MIN_WINDOWS && i < windows; i++) {
        uint8_t window[WINDOW];
        failure ignored;
        if (!source_read(from, window_offset(i, windows, size), window, WINDOW, &ignored))
            return false;
        saving += window_saving(window);
        note_anchors(&table, window, WINDOW);
        /* Samples see few of the repeats, so here any repeat counts. */
        if (saves_enough(saving, windows) || table.repeats > 1)
            return false;
    }
    return windows >= MIN_WINDOWS;
}

bool probe_finds_correlation(source *from, uint64_t size)
{
    enum { WINDOWS = 4, MAX_DISTANCE = 4 };
    int64_t savings[MAX_DISTANCE] = {0};
    for (uint64_t i = 0; size >= WINDOW + MAX_DISTANCE && i < WINDOWS; i++) {
        uint8_t window[WINDOW + MAX_DISTANCE];
        failure ignored;
        if (!source_read(from, window_offset(i, WINDOWS, size - MAX_DISTANCE), window,
                         sizeof window, &ignored))
            return true;
        for (size_t distance = 1; distance <= MAX_DISTANCE; distance++) {
            uint8_t steps[WINDOW];
            for (size_t at = 0; at < WINDOW; at++)
                steps[at] = (uint8_t)(window[at + distance] - window[at]);
            savings[distance - 1] += window_saving(steps);
            if (saves_enough(savings[distance - 1], WINDOWS))
                return true;
        }
    }
    return false;
}

bool probe_is_worthwhile(size_t raw_size, size_t coded_size)
{
    return coded_size < raw_size - raw_size / WORTHWHILE_ONE_IN;
}
