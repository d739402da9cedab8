/* Checks decoders on payloads that no encoder wrote.
 *
 * A decoder need not notice the damage, since the host has a checksum. But it must end, stay within
 * its buffers, and give a reason where it fails. Where it succeeds, its output must come from the
 * payload alone, or an archive could make it copy out what earlier entries left in memory.
 *
 * The same goes for an unwrapper's rebuild(). It has two payloads, the recipe and the inner bytes,
 * which are damaged in turn. */
#include "archiver/conformance/checks.h"
#include "archiver/conformance/feed.h"

enum {
    NEAR_AN_END = 24, /* headers and trailers get each of their bytes tried */
    ALWAYS_TRIED = 4, /* even of a large part, whose other cases are thinned out */
    SCATTERED_CASES = 40,
    ZIP_METHOD_FLAGS = 6 /* the general purpose bits whose meaning depends on the method */
};

static const struct {
    sample_kind kind;
    size_t size;
    size_t piece_size;
} originals[] = {
    {SAMPLE_TEXT, 600, 0},
    {SAMPLE_RUNS, 3000, 0},
    {SAMPLE_NOISE, 100, 0},
    {SAMPLE_TEXT, 9000, SMALL_PIECE},
};

static size_t original_count(const rig *test)
{
    if (test->unwrapper != NULL)
        return 2 * own_specimen_count(test);
    const bool codes_files = can_encode(test->codec, test->as_stream);
    return COUNT_OF(originals) + (codes_files ? own_specimen_count(test) : 0);
}

/* Each chosen segment comes twice, with its recipe as the payload and then with its inner bytes. */
static specimen make_unwrapped_original(rig *test, size_t index)
{
    specimen sample = own_specimen(test, index / 2, 0);
    sample.is_inner_coded = index % 2 == 1;
    const buffer payload = sample.is_inner_coded ? sample.apart.inner : sample.apart.recipe;
    rig_append(test, &sample.coded, payload.data, payload.size);
    return sample;
}

static const char *payload_name(const rig *test, const specimen *original)
{
    if (test->unwrapper == NULL)
        return "payload";
    return original->is_inner_coded ? "inner content" : "recipe";
}

/* With no encoder of its own, a codec gets what its plugin can write, or else the sample itself. */
static specimen make_original(rig *test, size_t index)
{
    if (test->unwrapper != NULL)
        return make_unwrapped_original(test, index);
    if (index >= COUNT_OF(originals)) {
        test->piece_size = 0;
        return own_specimen(test, index - COUNT_OF(originals), SMALL_PIECE);
    }
    const sample_kind kind = originals[index].kind;
    const size_t size = originals[index].size;
    test->piece_size = originals[index].piece_size;
    if (can_encode(test->codec, test->as_stream))
        return specimen_make(test, kind, size);
    if (test->as_stream && test->donor != NULL) {
        rig donor = rig_start(test->log, test->donor, true, test->cpu);
        donor.piece_size = test->piece_size;
        return specimen_make(&donor, kind, size);
    }
    test->piece_size = 0;
    specimen sample = {.name = sample_name(kind), .raw = sample_make(test, kind, size)};
    sample.coded = sample_make(test, kind, size);
    return sample;
}

/* The number of the case picks the conditions, so that all of them come up. */
static pleat_status decode_case(rig *test, const specimen *original, buffer coded, size_t raw_size,
                                size_t number, buffer *raw)
{
    test->guard = number % 2 == 0 ? GUARD_THE_END : GUARD_THE_START;
    if (test->unwrapper != NULL)
        return original->is_inner_coded
                   ? rig_rebuild(test, original->apart.recipe, coded, raw_size, raw)
                   : rig_rebuild(test, coded, original->apart.inner, raw_size, raw);
    if (!test->as_stream || can_encode(test->codec, true))
        return decode_payload(test, coded, raw_size, raw);
    feed source = feed_entry(coded, raw_size);
    source.zip_flags = (uint32_t)number & ZIP_METHOD_FLAGS;
    source.refill_fails = number % 17 == 16;
    if (number % 5 == 4)
        source.coded_size = source.raw_size = PLEAT_SIZE_UNKNOWN;
    return rig_decode_stream(test, &source, raw);
}

/* An index must never change what an entry decodes to. */
static void compare_pieces_with_stream(rig *test, const specimen *original, buffer coded)
{
    buffer by_pieces = {0};
    buffer in_sequence = {0};
    if (original->piece_count > 0 &&
        decode_by_pieces(test, original, coded, &by_pieces) == PLEAT_OK)
        rig_require(test,
                    decode_payload(test, coded, by_pieces.size, &in_sequence) == PLEAT_OK &&
                        same_bytes(by_pieces, in_sequence),
                    "decode_piece() accepts what decode() refuses or reads otherwise");
    buffer_free(&by_pieces);
    buffer_free(&in_sequence);
}

static void try_payload(rig *test, const specimen *original, buffer coded, size_t raw_size,
                        size_t number)
{
    buffer clean = {0};
    buffer dirty = {0};
    if (decode_case(test, original, coded, raw_size, number, &clean) == PLEAT_OK) {
        rig soiled = *test;
        soiled.dirt = DIRT_NOISE;
        rig_require(test,
                    decode_case(&soiled, original, coded, raw_size, number, &dirty) == PLEAT_OK &&
                        same_bytes(clean, dirty),
                    "%s succeeded with output that depends on what its memory held",
                    test->unwrapper != NULL ? "rebuild()" : "decode()");
    }
    buffer_free(&clean);
    buffer_free(&dirty);
    compare_pieces_with_stream(test, original, coded);
    compare_batch_with_pieces(test, original, coded);
    compare_parts_with_stream(test, coded, raw_size);
}

static bool is_worth_trying(rig *test, const specimen *original, size_t at)
{
    const size_t size = original->coded.size;
    const bool is_candidate =
        at < NEAR_AN_END || size - at <= NEAR_AN_END || at % (size / SCATTERED_CASES + 1) == 0;
    return is_candidate && (at < ALWAYS_TRIED || rig_takes_case(test, original->raw.size));
}

static void try_wrong_size(rig *test, const specimen *original, size_t raw_size)
{
    specimen_describe(test, original, ", decoded to a size of %zu", raw_size);
    specimen claimed = *original;
    claimed.pieces[0].raw_size = raw_size;
    claimed.piece_count = original->piece_count == 1;
    try_payload(test, &claimed, original->coded, raw_size, 0);
}

void check_truncation(rig *test)
{
    for (size_t i = 0; i < original_count(test); i++) {
        specimen original = make_original(test, i);
        const size_t raw_size = original.raw.size;
        for (buffer cut = original.coded; cut.size-- > 0;) {
            if (!is_worth_trying(test, &original, cut.size))
                continue;
            specimen_describe(test, &original, ", its %s cut from %zu bytes to %zu",
                              payload_name(test, &original), original.coded.size, cut.size);
            try_payload(test, &original, cut, raw_size, 2 * cut.size);
        }
        const size_t wrong_sizes[] = {1, raw_size / 2, raw_size - 1, raw_size + 1, 2 * raw_size};
        for (size_t j = 0; j < COUNT_OF(wrong_sizes); j++)
            try_wrong_size(test, &original,
                           min_size(largest_block(test), max_u64(wrong_sizes[j], 1)));
        specimen_free(&original);
    }
}

static void alter_bytes(rig *test, const specimen *original, uint64_t *state)
{
    const buffer coded = original->coded;
    for (size_t at = 0; at < coded.size; at++) {
        if (!is_worth_trying(test, original, at))
            continue;
        const uint8_t kept = coded.data[at];
        const uint8_t values[] = {kept ^ (uint8_t)(1U << sample_random(state, 8)),
                                  at % 2 == 0 ? UINT8_MAX : 0};
        for (size_t i = 0; i < COUNT_OF(values); i++) {
            specimen_describe(test, original, ", byte %zu of its %s changed from 0x%02X to 0x%02X",
                              at, payload_name(test, original), kept, values[i]);
            coded.data[at] = values[i];
            try_payload(test, original, coded, original->raw.size, sample_random(state, 1000));
        }
        coded.data[at] = kept;
    }
}

/* Keeps more and more of the payload, so that the rubbish gets past any header. */
static void replace_tails(rig *test, const specimen *original, sample_kind filling)
{
    buffer coded = {0};
    rig_append(test, &coded, original->coded.data, original->coded.size);
    for (size_t kept = coded.size / 2; kept<coded.size; kept = kept> 0 ? kept / 2 : SIZE_MAX) {
        if (!rig_takes_case(test, original->raw.size))
            continue;
        specimen_describe(test, original, ", its %s replaced with %s from byte %zu on",
                          payload_name(test, original), sample_name(filling), kept);
        sample_fill(filling, coded.data + kept, coded.size - kept);
        try_payload(test, original, coded, original->raw.size, kept);
    }
    buffer_free(&coded);
}

void check_alteration(rig *test)
{
    uint64_t state = 1;
    for (size_t i = 0; i < original_count(test); i++) {
        specimen original = make_original(test, i);
        alter_bytes(test, &original, &state);
        replace_tails(test, &original, SAMPLE_NOISE);
        replace_tails(test, &original, SAMPLE_ZEROS);
        replace_tails(test, &original, SAMPLE_ONES);
        specimen_free(&original);
    }
}
