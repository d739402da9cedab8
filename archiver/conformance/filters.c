/* The checks that only a filter gets. */
#include "archiver/conformance/checks.h"
#include "archiver/conformance/recognition.h"

#include <inttypes.h>
#include <string.h>

enum { PARTS_SAMPLE_SIZE = 1001, SMALL_SIZES = 20, FAR_POSITION = 0x7FFFF000 };

/* Runs something with the options that recognise() sets for each chosen file. */
static void for_recognised_options(const rig *test, void (*run)(rig *test))
{
    for (size_t i = 0; i < test->census.chosen_count; i++) {
        rig asking = *test;
        rig running = *test;
        sample_file file = sample_file_open(test, test->files.items[test->census.chosen[i].index]);
        if (recognise_file(&asking, &file, ARRIVAL_FROM_DISK)) {
            memcpy(running.options, asking.file.options, sizeof running.options);
            run(&running);
        }
        sample_file_close(&file);
    }
}

static void decode_sample(rig *test, sample_kind kind, size_t size)
{
    rig_describe(test, "%zu bytes of %s, which no encoder wrote", size, sample_name(kind));
    buffer input = sample_make(test, kind, size);
    buffer clean = {0};
    buffer dirty = {0};
    rig soiled = *test;
    soiled.dirt = DIRT_NOISE;
    soiled.guard = GUARD_THE_START;
    if (rig_decode_block(test, input, size, &clean) == PLEAT_OK)
        rig_require(test,
                    rig_decode_block(&soiled, input, size, &dirty) == PLEAT_OK &&
                        same_bytes(clean, dirty),
                    "decode() succeeded with output that depends on what its memory held");
    buffer_free(&input);
    buffer_free(&clean);
    buffer_free(&dirty);
}

static void decode_samples(rig *test)
{
    for (size_t size = 1; size < SMALL_SIZES; size++)
        decode_sample(test, SAMPLE_BRANCHES, size);
    for (sample_kind kind = 0; kind < SAMPLE_KINDS; kind++)
        decode_sample(test, kind, ORDINARY_SIZE + kind);
}

/* A damaged or hostile archive can put any bytes before a filter's decoder. */
void check_any_input(rig *test)
{
    decode_samples(test);
    for_other_options(test, decode_samples);
    for_recognised_options(test, decode_samples);
}

/* Feeds the filter as the host does for a stream, in parts of 1 to `longest` new bytes. Returns
 * false where it refuses its options. */
static bool filter_in_parts(rig *test, pleat_task task, uint64_t position, buffer input,
                            size_t longest, buffer *output)
{
    pleat_cursor cursor = {.position = position};
    uint64_t state = longest;
    for (size_t fed = 0; fed < input.size;) {
        fed += longest >= input.size ? input.size : 1 + sample_random(&state, longest);
        fed = min_size(fed, input.size);
        output->size -= cursor.unfinished;
        cursor.position = position + output->size;
        const buffer part = {input.data + output->size, fed - output->size, 0};
        if (rig_filter(test, task, &cursor, part, output) != PLEAT_OK)
            return false;
    }
    return true;
}

static void require_same_in_parts(rig *test, pleat_task task, uint64_t position, buffer input,
                                  size_t longest, buffer expected)
{
    buffer output = {0};
    rig_require(test,
                filter_in_parts(test, task, position, input, longest, &output) &&
                    same_bytes(output, expected),
                "%s",
                task == PLEAT_ENCODE ? "encode() gave other bytes than for the whole"
                                     : "decode() did not restore the bytes");
    buffer_free(&output);
}

static void try_parts(rig *test, sample_kind kind, uint64_t position, size_t longest)
{
    rig_describe(test, "%d bytes of %s from position %" PRIu64 ", in parts of up to %zu",
                 PARTS_SAMPLE_SIZE, sample_name(kind), position, longest);
    buffer raw = sample_make(test, kind, PARTS_SAMPLE_SIZE);
    buffer whole = {0};
    if (test->filter->encode == NULL) {
        if (filter_in_parts(test, PLEAT_DECODE, position, raw, raw.size, &whole))
            require_same_in_parts(test, PLEAT_DECODE, position, raw, longest, whole);
    } else if (filter_in_parts(test, PLEAT_ENCODE, position, raw, raw.size, &whole)) {
        require_same_in_parts(test, PLEAT_ENCODE, position, raw, longest, whole);
        require_same_in_parts(test, PLEAT_DECODE, position, whole, longest, raw);
    }
    buffer_free(&raw);
    buffer_free(&whole);
}

static void try_long_and_short_parts(rig *test)
{
    try_parts(test, SAMPLE_BRANCHES, 0, 13);
    try_parts(test, SAMPLE_NOISE, FAR_POSITION, 2 * (size_t)PLEAT_MAX_UNFINISHED);
}

void check_parts(rig *test)
{
    for (sample_kind kind = 0; kind < SAMPLE_KINDS; kind++)
        try_parts(test, kind, 0, 100);
    try_parts(test, SAMPLE_BRANCHES, FAR_POSITION, 1);
    try_long_and_short_parts(test);
    for_other_options(test, try_long_and_short_parts);
    for_recognised_options(test, try_long_and_short_parts);
}
