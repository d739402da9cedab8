/* Round trips on the samples that the author names. */
#include "archiver/conformance/checks.h"
#include "archiver/conformance/recognition.h"
#include "archiver/conformance/segment_walk.h"

/* The census chooses no second file that would take its parts past this many bytes in all. */
enum { CHOSEN_BYTES = 4 << 20 };

/* Returns whether the block was coded, rather than left to be stored. */
static bool try_block(rig *test, const char *path, uint64_t offset)
{
    specimen sample = specimen_read(test, path, offset, codec_block_size(test->codec, test->level));
    specimen_verify(test, &sample);
    specimen_free(&sample);
    return sample.status == PLEAT_OK;
}

static bool try_all_blocks(rig *test, const sample_file *file)
{
    bool is_coded = false;
    for (uint64_t at = 0; at < file->disk_size; at += codec_block_size(test->codec, test->level))
        is_coded |= try_block(test, file->name, at);
    return is_coded;
}

static bool is_recognised(rig *test, const sample_file *file)
{
    return test->recogniser != NULL && recognise_file(test, file, ARRIVAL_FROM_DISK);
}

/* Counts the part that has just been tried, and notes its position if it was accepted. */
static void count_part(const rig *test, bool is_accepted, chosen_file *accepted)
{
    census *counts = &test->log->census;
    counts->parts++;
    if (!is_accepted)
        return;
    counts->accepted_parts++;
    accepted->first_position = min_u64(accepted->first_position, test->file.position);
    accepted->last_position = test->file.position;
}

/* Tries and counts the parts of a recognised file. Returns whether any was accepted. */
static bool try_all_parts(rig *test, const sample_file *file, chosen_file *accepted)
{
    test->log->census.recognised_files++;
    accepted->depth = file->depth;
    accepted->first_position = UINT64_MAX;
    if (test->unwrapper != NULL) {
        for (segment_walk walk = {.file = file}; walk_to_next_segment(test, &walk);)
            count_part(test, try_segment(test, &walk), accepted);
    } else {
        for (uint64_t at = 0; at < file->disk_size; at += test->file.part_size)
            count_part(test, try_part(test, file, at), accepted);
    }
    return accepted->first_position != UINT64_MAX;
}

static void choose(rig *test, const sample_file *file, chosen_file candidate,
                   uint64_t *chosen_bytes)
{
    census *counts = &test->log->census;
    const uint64_t bytes = min_u64(file->disk_size, 2 * (uint64_t)test->file.part_size);
    if (counts->chosen_count == FILES_IN_DEPTH ||
        (counts->chosen_count > 0 && *chosen_bytes + bytes > CHOSEN_BYTES))
        return;
    counts->chosen[counts->chosen_count++] = candidate;
    *chosen_bytes += min_u64(bytes, CHOSEN_BYTES / 2); /* small ones may follow a large one */
}

/* Returns whether anything was coded. */
static bool try_whole_files(rig *test)
{
    bool is_coded = false;
    uint64_t chosen_bytes = 0;
    for (size_t i = 0; i < test->files.count; i++) {
        sample_file file = sample_file_open(test, test->files.items[i]);
        chosen_file candidate = {.index = i};
        if (!is_recognised(test, &file)) {
            is_coded |= try_all_blocks(test, &file);
        } else if (try_all_parts(test, &file, &candidate)) {
            is_coded = true;
            choose(test, &file, candidate, &chosen_bytes);
        }
        sample_file_close(&file);
    }
    return is_coded;
}

static void try_first_blocks(rig *test)
{
    for (size_t i = 0; i < test->files.count; i++) {
        sample_file file = sample_file_open(test, test->files.items[i]);
        if (is_recognised(test, &file))
            try_part(test, &file, 0);
        else
            try_block(test, file.name, 0);
        sample_file_close(&file);
    }
}

/* A codec for one kind of file may decline all built-in samples, if it takes an author's file. */
static bool codes_built_in_sample(rig *test)
{
    bool is_coded = false;
    for (sample_kind kind = 0; kind < SAMPLE_KINDS && !is_coded; kind++) {
        specimen sample = specimen_make(test, kind, ORDINARY_SIZE);
        is_coded = sample.status == PLEAT_OK;
        specimen_free(&sample);
    }
    return is_coded;
}

static void require_accepted_parts(const rig *test)
{
    const census *counts = &test->log->census;
    test->log->case_name[0] = '\0';
    rig_require(test, counts->recognised_files > 0, "recognise() knows none of the samples");
    rig_require(test, counts->accepted_parts > 0, "%s of the samples that were recognised",
                test->unwrapper != NULL ? "cut() or unwrap() declines every segment"
                                        : "encode() declines every part");
}

static void try_other_arrivals(rig *test)
{
    const census *counts = &test->log->census;
    for (size_t i = 0; i < counts->chosen_count; i++) {
        sample_file file = sample_file_chosen(test, &counts->chosen[i]);
        for (arrival how = ARRIVAL_FROM_PIPE; how < arrival_count(test); how++)
            try_outer_parts(test, &file, how);
        sample_file_close(&file);
    }
}

/* All of each file with the default settings, and its first block with the others. */
void check_own_files(rig *test)
{
    const pleat_codec *codec = test->codec;
    const bool is_coded = try_whole_files(test);
    if (test->recogniser != NULL)
        require_accepted_parts(test);
    rig_require(test, is_coded || codes_built_in_sample(test),
                "encode() finds no room for any kind of data, nor for any of the samples");
    try_other_arrivals(test);
    for_other_options(test, try_first_blocks);
    for (test->level = codec->min_level; test->level <= codec->max_level; test->level++) {
        if (test->level != codec->default_level)
            try_first_blocks(test);
    }
}

/* Some kinds of file are worth unwrapping only where they lie inside another. */
static bool is_recognised_at_some_depth(rig *test, sample_file *file)
{
    if (is_recognised(test, file))
        return true;
    file->depth = 1;
    return is_recognised(test, file);
}

void check_own_segments(rig *test)
{
    uint64_t chosen_bytes = 0;
    for (size_t i = 0; i < test->files.count; i++) {
        sample_file file = sample_file_open(test, test->files.items[i]);
        chosen_file candidate = {.index = i};
        if (is_recognised_at_some_depth(test, &file) && try_all_parts(test, &file, &candidate))
            choose(test, &file, candidate, &chosen_bytes);
        sample_file_close(&file);
    }
    if (test->log->census.recognised_files > 0 || !test->may_know_no_sample)
        require_accepted_parts(test);
    try_other_arrivals(test);
}

size_t own_specimen_count(const rig *test)
{
    if (test->recogniser != NULL)
        return chosen_part_count(test);
    return min_size(test->files.count, FILES_IN_DEPTH);
}

specimen own_specimen(rig *test, size_t index, size_t size)
{
    if (test->recogniser != NULL)
        return chosen_part(test, index);
    return specimen_read(test, test->files.items[index], 0, size);
}
