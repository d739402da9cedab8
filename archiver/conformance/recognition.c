#include "archiver/conformance/recognition.h"

#include "archiver/conformance/segment_walk.h"
#include "formats/blocks.h"

#include <inttypes.h>
#include <string.h>

pleat_file file_on_arrival(const rig *test, const sample_file *file, arrival how)
{
    const size_t block_size = codec_block_size(test->codec, test->level);
    pleat_file offered = {
        .size = sizeof offered,
        .part_size = how == ARRIVAL_IN_SMALL_BLOCKS ? BLOCK_SIZE_MIN : (uint32_t)block_size,
        .file_size = how == ARRIVAL_FROM_PIPE ? PLEAT_SIZE_UNKNOWN : sample_file_size(file),
        .depth = file->depth};
    memcpy(offered.options, test->options, sizeof offered.options);
    return offered;
}

bool same_findings(const pleat_file *first, const pleat_file *second)
{
    return first->part_size == second->part_size &&
           memcmp(first->note, second->note, sizeof first->note) == 0 &&
           memcmp(first->options, second->options, sizeof first->options) == 0;
}

static void require_in_range(const rig *test, const pleat_file *offered, const pleat_file *found)
{
    rig_require(test,
                found->size == offered->size && found->file_size == offered->file_size &&
                    found->position == offered->position && found->depth == offered->depth,
                "recognise() changed size, file_size, position or depth, which are the host's");
    const size_t largest = test->filter != NULL ? offered->part_size : largest_block(test);
    rig_require(test, found->part_size >= BLOCK_SIZE_MIN && found->part_size <= largest,
                "recognise() set part_size to %" PRIu32 ", outside %d to %zu", found->part_size,
                BLOCK_SIZE_MIN, largest);
    for (size_t i = 0; i < codec_option_count(test->codec); i++) {
        const pleat_option *option = test->codec->options[i];
        rig_require(test, found->options[i] >= option->min && found->options[i] <= option->max,
                    "recognise() set the option %s to %" PRId64 ", outside %" PRId64 " to %" PRId64,
                    option->name, found->options[i], option->min, option->max);
    }
}

/* Asks twice, with the guard pages behind the head and then before it. */
bool recognise_file(rig *test, const sample_file *file, arrival how)
{
    static const char *const conditions[ARRIVAL_KINDS] = {[ARRIVAL_FROM_DISK] = "",
                                                          [ARRIVAL_FROM_PIPE] = ", of unknown size",
                                                          [ARRIVAL_IN_SMALL_BLOCKS] =
                                                              ", -o block=4096"};
    test->file = (pleat_file){0};
    buffer head = sample_file_read(test, file, 0, PLEAT_HEAD_SIZE);
    rig_describe(test, "a head of %zu %s of %s%s%s", head.size, head.size == 1 ? "byte" : "bytes",
                 file->name, file->depth > 0 ? " as an inner file" : "", conditions[how]);
    const pleat_file offered = file_on_arrival(test, file, how);
    pleat_file found = offered;
    pleat_file again = offered;
    const bool is_recognised = rig_recognise(test, head, GUARD_THE_END, &found);
    rig_require(test,
                rig_recognise(test, head, GUARD_THE_START, &again) == is_recognised &&
                    (!is_recognised || same_findings(&found, &again)),
                "recognise() gave another answer than before");
    buffer_free(&head);
    if (is_recognised) {
        require_in_range(test, &offered, &found);
        test->file = found;
    }
    return is_recognised;
}

uint64_t part_start(const rig *test, uint64_t position)
{
    return position - position % test->file.part_size;
}

specimen specimen_of_part(rig *test, const sample_file *file, uint64_t position)
{
    test->file.position = position;
    const buffer raw = sample_file_read(test, file, position, test->file.part_size);
    return specimen_taking(test, file->name, raw, "");
}

bool try_part(rig *test, const sample_file *file, uint64_t position)
{
    specimen part = specimen_of_part(test, file, position);
    specimen_verify(test, &part);
    specimen_free(&part);
    return part.status == PLEAT_OK;
}

void try_outer_parts(rig *test, const sample_file *file, arrival how)
{
    if (!recognise_file(test, file, how))
        return;
    if (test->unwrapper != NULL) {
        try_outer_segments(test, file);
        return;
    }
    const uint64_t altered = part_start(test, file->altered_at);
    const uint64_t last = part_start(test, sample_file_size(file) - 1);
    try_part(test, file, 0);
    if (altered > 0 && altered < last)
        try_part(test, file, altered);
    if (last > 0)
        try_part(test, file, last);
}

static size_t parts_chosen_of(const chosen_file *file)
{
    return file->first_position == file->last_position ? 1 : 2;
}

size_t chosen_part_count(const rig *test)
{
    size_t count = 0;
    for (size_t i = 0; i < test->census.chosen_count; i++)
        count += parts_chosen_of(&test->census.chosen[i]);
    return count;
}

specimen chosen_part(rig *test, size_t index)
{
    const chosen_file *chosen = test->census.chosen;
    for (; index >= parts_chosen_of(chosen); chosen++)
        index -= parts_chosen_of(chosen);
    sample_file file = sample_file_chosen(test, chosen);
    rig_require(test, recognise_file(test, &file, ARRIVAL_FROM_DISK),
                "recognise() gave another answer than before");
    const uint64_t position = index == 0 ? chosen->first_position : chosen->last_position;
    const specimen part = test->unwrapper != NULL ? specimen_of_segment(test, &file, position)
                                                  : specimen_of_part(test, &file, position);
    sample_file_close(&file);
    return part;
}
