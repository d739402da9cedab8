/* lz77: an example codec for pleat. Copy it and make it yours. SPDX-License-Identifier: MIT
 *
 * This is the scheme of Ziv and Lempel (1977). A block is a run of triples, each of which says "go
 * back `distance` bytes, copy `length` bytes from there, then add `symbol`". The payload is a
 * version byte, and then 25 bits for each triple, packed from the lowest bit of each byte up.
 *
 * It is valid both as C and as C++.
 */
#include <pleat_codec.h>

#include <string.h>

enum { FORMAT_VERSION = 1, DISTANCE_BITS = 13, LENGTH_BITS = 4, SYMBOL_BITS = 8 };
enum {
    TRIPLE_BITS = DISTANCE_BITS + LENGTH_BITS + SYMBOL_BITS,
    WINDOW = 1 << DISTANCE_BITS,
    MAX_LENGTH = (1 << LENGTH_BITS) - 1
};

typedef struct triple {
    uint32_t distance; /* 1 to WINDOW, or 0 where the length is 0 */
    uint32_t length;
    uint8_t symbol;
} triple;

/* Links the places where each byte value occurs, nearest first. Places count from 1; 0 is none. */
typedef struct finder {
    uint32_t latest[256];
    uint32_t earlier[WINDOW];
} finder;

static void remember(finder *places, const uint8_t *raw, size_t at)
{
    places->earlier[at % WINDOW] = places->latest[raw[at]];
    places->latest[raw[at]] = (uint32_t)at + 1;
}

/* The nearest of the longest copies, which must leave a byte over to be the symbol. */
static triple find_triple(const pleat_call *call, const uint8_t *raw, size_t raw_size, size_t at)
{
    const finder *places = (const finder *)call->workspace;
    const size_t window = (size_t)call->options[0];
    const size_t longest = raw_size - at - 1 < MAX_LENGTH ? raw_size - at - 1 : (size_t)MAX_LENGTH;
    triple best = {0, 0, raw[at]};
    uint32_t place = places->latest[raw[at]];
    for (int tries = 16 << call->level; tries > 0 && place != 0; tries--) {
        const size_t from = place - 1;
        if (at - from > window || best.length == longest)
            break;
        uint32_t length = 0;
        while (length < longest && raw[from + length] == raw[at + length])
            length++;
        if (length > best.length) {
            const triple longer = {(uint32_t)(at - from), length, raw[at + length]};
            best = longer;
        }
        place = places->earlier[from % WINDOW];
    }
    return best;
}

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    (void)call;
    (void)raw_size;
    return task == PLEAT_ENCODE ? sizeof(finder) : 0;
}

static pleat_status encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size)
{
    finder *places = (finder *)call->workspace;
    memset(places->latest, 0, sizeof places->latest); /* the workspace arrives dirty */
    uint64_t bits = FORMAT_VERSION;
    int count = 8;
    size_t size = 0;
    for (size_t at = 0; at < raw_size;) {
        const triple next = find_triple(call, raw, raw_size, at);
        for (uint32_t i = 0; i <= next.length; i++)
            remember(places, raw, at++);
        const uint64_t copy = (next.distance % WINDOW) << LENGTH_BITS | next.length;
        bits |= (copy << SYMBOL_BITS | next.symbol) << count;
        /* Whole bytes go out at once, and the last triple takes the partial one along. */
        for (count += TRIPLE_BITS; count >= (at < raw_size ? 8 : 1); count -= 8, bits >>= 8) {
            if (size == capacity)
                return PLEAT_NO_ROOM;
            coded[size++] = (uint8_t)bits;
        }
    }
    *coded_size = size;
    return PLEAT_OK;
}

/* The payload may be anything at all, so each field is checked before it is used. */
static pleat_status decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                           size_t raw_size)
{
    if (coded_size > 0 && coded[0] != FORMAT_VERSION)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "the payload is of an unknown version");
    uint64_t bits = 0;
    int count = 0;
    for (size_t at = 0, used = 1; at < raw_size; count -= TRIPLE_BITS, bits >>= TRIPLE_BITS) {
        for (; count < TRIPLE_BITS; count += 8) {
            if (used >= coded_size)
                return pleat_fail(call, PLEAT_DAMAGED, "the payload ends early");
            bits |= (uint64_t)coded[used++] << count;
        }
        const size_t length = bits >> SYMBOL_BITS & MAX_LENGTH;
        const size_t field = (bits >> (SYMBOL_BITS + LENGTH_BITS)) % WINDOW;
        const size_t distance = field != 0 ? field : (size_t)WINDOW;
        if (length > 0 && distance > at)
            return pleat_fail(call, PLEAT_DAMAGED, "a copy starts before the block");
        if (length >= raw_size - at)
            return pleat_fail(call, PLEAT_DAMAGED, "a copy runs past the end of the block");
        for (size_t i = 0; i < length; i++, at++)
            raw[at] = raw[at - distance]; /* byte by byte, since a copy may overlap itself */
        raw[at++] = (uint8_t)bits;
    }
    return PLEAT_OK;
}

static const pleat_block_codec block = {sizeof block, workspace_size, encode, decode};

static const pleat_option window_option = {
    .size = sizeof window_option,
    .name = "window",
    .help = "how many bytes back a copy may start",
    .min = 1,
    .max = WINDOW,
    .default_value = WINDOW,
};

static const pleat_option *const options[] = {&window_option, NULL};

static const pleat_codec lz77 = {
    .size = sizeof lz77,
    .id = 0xC4D0, /* for your own codec, pick 0xC4-0xFF and then 0xD0-0xEF */
    .name = "lz77",
    .summary = "the triples of Ziv and Lempel, with codes of a fixed length",
    .block = &block,
    .block_size = 256 << 10,
    .max_block_size = 64 << 20,
    .options = options,
    .min_level = 1,
    .max_level = 9,
    .default_level = 3,
};

static const pleat_codec *const codecs[] = {&lz77, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
