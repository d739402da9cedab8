/* Checks that valid data comes back, within the buffers given. */
#include "archiver/conformance/checks.h"
#include "archiver/conformance/feed.h"
#include "archiver/conformance/recognition.h"

enum {
    BEYOND_16_BITS = 70001,
    LARGE_SIZE = 2 << 20, /* larger blocks would take a slow codec too long */
    LOW_VALUES = 8,
    EVERY_SIZE_BELOW = 20,
    EVERY_CAPACITY_WITHIN = 20,
    CAPACITY_STEP = 199,
    SCATTERED_CAPACITIES = 20
};

static void require_growth(const rig *test, pleat_task task, const char *task_name)
{
    size_t before = 0;
    const size_t limit = largest_block(test);
    for (size_t size = 0; size < limit;) {
        size = min_size(limit, size + size / 8 + 1);
        rig_describe(test, "%s of %zu bytes", task_name, size);
        const size_t needed = rig_workspace_size(test, task, size);
        rig_require(test, needed >= before,
                    "workspace_size() asks for %zu bytes, but for %zu with less data", needed,
                    before);
        before = needed;
    }
}

void check_workspace_size(rig *test)
{
    if (!test->as_stream || test->codec->stream->decode_piece != NULL)
        require_growth(test, PLEAT_DECODE, "decoding");
    for (test->level = test->codec->min_level; test->level <= test->codec->max_level; test->level++)
        require_growth(test, PLEAT_ENCODE, "encoding");
}

/* Returns whether the sample was coded, rather than left to be stored. */
static bool round_trip(rig *test, sample_kind kind, size_t size, size_t piece_size)
{
    test->piece_size = piece_size;
    specimen sample = specimen_make(test, kind, size);
    specimen_verify(test, &sample);
    if (sample.status == PLEAT_OK)
        compare_batch_with_pieces(test, &sample, sample.coded);
    specimen_free(&sample);
    return sample.status == PLEAT_OK;
}

static void try_edge_sizes(rig *test)
{
    static const size_t edges[] = {31, 32, 33, 63, 64, 65, 255, 256, 257, 258, 259, 4095, 4096};
    for (size_t size = test->as_stream ? 0 : 1; size < EVERY_SIZE_BELOW; size++) {
        round_trip(test, SAMPLE_TEXT, size, 0);
        round_trip(test, SAMPLE_ZEROS, size, 0);
    }
    for (size_t i = 0; i < COUNT_OF(edges); i++) {
        round_trip(test, SAMPLE_TWO_SYMBOLS, edges[i], 0);
        round_trip(test, SAMPLE_ONES, edges[i], 0);
    }
    for (size_t rest = 0; rest < 2 && test->as_stream; rest++)
        round_trip(test, SAMPLE_TEXT, 2 * SMALL_PIECE + rest, SMALL_PIECE);
}

static void try_setting(rig *test, bool must_code)
{
    bool coded = false;
    for (sample_kind kind = 0; kind < SAMPLE_KINDS; kind++)
        coded |= round_trip(test, kind, ORDINARY_SIZE + kind, 0);
    rig_require(test, coded || !must_code || test->files.count > 0 || test->recogniser != NULL,
                "encode() finds no room for any kind of data; name a sample that it can shrink");
    for (size_t size = 1; size <= 3; size++)
        round_trip(test, SAMPLE_NOISE, size, 0);
    if (test->as_stream)
        round_trip(test, SAMPLE_TEXT, ORDINARY_SIZE, ODD_PIECE);
}

/* Each named choice, or else both ends of the range. A filter's option is often a width in bytes,
 * so it also gets the lowest few values. */
static int64_t next_value(const rig *test, const pleat_option *option, int64_t value)
{
    const bool is_low =
        test->filter != NULL && (uint64_t)value - (uint64_t)option->min < LOW_VALUES;
    return option->choices != NULL || is_low ? value + 1 : option->max;
}

void for_other_options(rig *test, void (*run)(rig *test))
{
    for (size_t i = 0; i < codec_option_count(test->codec); i++) {
        const pleat_option *option = test->codec->options[i];
        int64_t *value = &test->options[i];
        for (*value = option->min;; *value = next_value(test, option, *value)) {
            if (*value != option->default_value)
                run(test);
            if (*value == option->max)
                break;
        }
        *value = option->default_value;
    }
}

static void try_other_option(rig *test)
{
    try_setting(test, false);
    for (size_t size = 4; test->filter != NULL && size < EVERY_SIZE_BELOW; size++)
        round_trip(test, SAMPLE_BRANCHES, size, 0);
}

void check_round_trips(rig *test)
{
    const pleat_codec *codec = test->codec;
    try_edge_sizes(test);
    for (test->level = codec->min_level; test->level <= codec->max_level; test->level++)
        try_setting(test, true);
    test->level = codec->default_level;
    for_other_options(test, try_other_option);

    for (sample_kind kind = 0; kind < SAMPLE_KINDS; kind++)
        round_trip(test, kind, BEYOND_16_BITS, BEYOND_16_BITS / 2 - 1);
    round_trip(test, SAMPLE_ZEROS, LARGE_SIZE, 0);
    round_trip(test, SAMPLE_FAR_COPIES, LARGE_SIZE, 0);
}

/* Every other check has its guard pages at the ends of the buffers. */
void check_buffer_starts(rig *test)
{
    const pleat_codec *codec = test->codec;
    test->guard = GUARD_THE_START;
    try_edge_sizes(test);
    for (test->level = codec->min_level; test->level <= codec->max_level; test->level++) {
        round_trip(test, SAMPLE_TEXT, ORDINARY_SIZE, 0);
        round_trip(test, SAMPLE_RUNS, ORDINARY_SIZE, 0);
    }
    test->level = codec->default_level;
    for (size_t i = 0; i < chosen_part_count(test); i++) {
        specimen part = chosen_part(test, i);
        specimen_verify(test, &part);
        specimen_free(&part);
    }
}

static void try_capacity(rig *test, const specimen *sample, size_t capacity)
{
    specimen_describe(test, sample, ", a capacity of %zu", capacity);
    specimen tight = *sample;
    tight.coded = (buffer){0};
    pleat_piece *piece = &tight.pieces[0];
    *piece =
        (pleat_piece){.size = sizeof *piece, .flags = piece->flags, .raw_size = piece->raw_size};
    tight.status = test->as_stream
                       ? rig_encode_piece(test, piece, tight.raw.data, capacity, &tight.coded)
                       : rig_encode_block(test, tight.raw, capacity, &tight.coded);
    rig_require(test, tight.status == PLEAT_OK || tight.status == PLEAT_NO_ROOM,
                "the encoder failed with \"%s\" instead of PLEAT_NO_ROOM", test->message);
    tight.piece_ends[0] = tight.coded.size;
    specimen_verify(test, &tight);
    buffer_free(&tight.coded);
}

static void try_capacities(rig *test, specimen sample)
{
    const size_t needed = sample.status == PLEAT_OK ? sample.coded.size : sample.raw.size;
    const size_t step = (size_t)max_u64(CAPACITY_STEP, needed / SCATTERED_CAPACITIES);
    for (size_t capacity = 0; capacity <= needed; capacity++) {
        const bool is_worth_trying = capacity < EVERY_CAPACITY_WITHIN ||
                                     needed - capacity < EVERY_CAPACITY_WITHIN ||
                                     capacity % step == 0;
        if (capacity == 0 || capacity + 1 == needed ||
            (is_worth_trying && rig_takes_case(test, sample.raw.size)))
            try_capacity(test, &sample, capacity);
    }
    try_capacity(test, &sample, sample.raw.size - 1); /* what the host offers a block */
    specimen_free(&sample);
}

void check_small_outputs(rig *test)
{
    static const sample_kind kinds[] = {SAMPLE_TEXT, SAMPLE_NOISE, SAMPLE_ZEROS};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        try_capacities(test, specimen_make(test, kinds[i], 2000));
    for (size_t i = 0; i < chosen_part_count(test); i++)
        try_capacities(test, chosen_part(test, i));
}

static void try_feed(rig *test, const specimen *sample, feed source, const char *detail)
{
    specimen_describe(test, sample, "%s", detail);
    buffer back = {0};
    const pleat_status status = rig_decode_stream(test, &source, &back);
    if (status != PLEAT_STOPPED || (!source.refill_fails && source.output_limit > 0)) {
        rig_require(test, status == PLEAT_OK, "decode() failed: %s", test->message);
        rig_require(test, same_bytes(back, sample->raw), "decode() gave other bytes");
        rig_require(test, source.consumed == sample->coded.size,
                    "decode() left io->next at byte %zu, but the stream ends at %zu",
                    source.consumed, sample->coded.size);
    }
    buffer_free(&back);
}

static void try_feeds(rig *test, const specimen *sample)
{
    const feed usual = feed_entry(sample->coded, sample->raw.size);
    feed source = usual;
    for (source.at_hand = 1; source.at_hand < sample->coded.size; source.at_hand *= 5)
        try_feed(test, sample, source, ", of which only a part is at hand at first");
    source = usual;
    source.coded_size = source.raw_size = PLEAT_SIZE_UNKNOWN;
    try_feed(test, sample, source, ", with both sizes unknown");

    /* Only in a ZIP file does more follow, and a private method is never a stream there. */
    if (!codec_uses_blocks(test->codec)) {
        static const char descriptor[] = "PK\7\10 and the rest of the archive";
        source.input = (buffer){0};
        rig_append(test, &source.input, sample->coded.data, sample->coded.size);
        rig_append(test, &source.input, descriptor, sizeof descriptor);
        try_feed(test, sample, source, ", with both sizes unknown and other data behind");
        buffer_free(&source.input);
    }

    source = usual;
    source.output_limit = 0;
    try_feed(test, sample, source, ", where write() fails");
    source = usual;
    source.refill_fails = true;
    try_feed(test, sample, source, ", where refill() fails");
    source.at_hand = sample->coded.size / 2;
    try_feed(test, sample, source, ", where refill() fails half way");
}

void check_stream_ends(rig *test)
{
    static const struct {
        sample_kind kind;
        size_t size;
    } cases[] = {
        {SAMPLE_TEXT, 0}, {SAMPLE_TEXT, ORDINARY_SIZE}, {SAMPLE_NOISE, 2 * BEYOND_16_BITS}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        specimen sample = specimen_make(test, cases[i].kind, cases[i].size);
        try_feeds(test, &sample);
        specimen_free(&sample);
    }
}
