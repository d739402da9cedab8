#include "archiver/conformance/segment_walk.h"

#include <string.h>

static void free_walk(segment_walk *walk)
{
    specimen_free(&walk->current);
    buffer_free(&walk->open_file);
}

static void keep_open_file(const rig *test, segment_walk *walk)
{
    const segment *passed = &walk->current.apart;
    const span open = segment_open_file(passed);
    walk->open_file.size = 0;
    rig_append(test, &walk->open_file, open.data, open.size);
    walk->began_earlier = passed->open_file == 1 && passed->continues;
}

bool walk_to_next_segment(rig *test, segment_walk *walk)
{
    const uint64_t position = walk->next_position;
    const uint64_t left = sample_file_size(walk->file) - position;
    if (left == 0) {
        free_walk(walk);
        return false;
    }
    keep_open_file(test, walk);
    test->file.position = position;
    cut_input input = {.shown = sample_file_read(test, walk->file, position, test->file.part_size),
                       .is_last = left <= test->file.part_size};
    const buffer state = walk->current.apart.next_state;
    rig_append(test, &input.state, state.data, state.size);
    specimen_free(&walk->current);
    walk->current = specimen_cut(test, walk->file->name, input, "");
    walk->next_position += walk->current.status == PLEAT_OK ? walk->current.raw.size : left;
    return true;
}

/* unwrap() cannot know whether the segment before was kept, so it may continue a file that is not
 * open. The host then takes it for a new one. */
static void require_true_overlap(const rig *test, const segment_walk *walk)
{
    const segment *apart = &walk->current.apart;
    const buffer open = walk->open_file;
    if (!apart->continues || open.size == 0)
        return;
    rig_require(test, apart->overlap <= open.size || walk->began_earlier,
                "unwrap() set overlap to %zu, but the open file has %zu bytes", apart->overlap,
                open.size);
    const size_t known = min_size(apart->overlap, open.size);
    rig_require(
        test,
        memcmp(apart->inner.data + apart->overlap - known, open.data + open.size - known, known) ==
            0,
        "unwrap() set overlap to %zu, but those bytes do not repeat the end of the open file",
        apart->overlap);
}

bool try_segment(rig *test, segment_walk *walk)
{
    specimen_unwrap(test, &walk->current, "");
    specimen_verify(test, &walk->current);
    require_true_overlap(test, walk);
    return walk->current.status == PLEAT_OK;
}

void try_outer_segments(rig *test, const sample_file *file)
{
    for (segment_walk walk = {.file = file}; walk_to_next_segment(test, &walk);) {
        const bool is_altered =
            test->file.position <= file->altered_at && file->altered_at < walk.next_position;
        if (is_altered || walk.next_position == sample_file_size(file))
            try_segment(test, &walk);
    }
}

specimen specimen_of_segment(rig *test, const sample_file *file, uint64_t position)
{
    segment_walk walk = {.file = file};
    while (walk.next_position <= position)
        rig_require(test, walk_to_next_segment(test, &walk), "the sample %s has shrunk",
                    file->name);
    rig_require(test, test->file.position == position, "cut() gave other sizes than before");
    specimen found = walk.current;
    buffer_free(&walk.open_file);
    specimen_unwrap(test, &found, "");
    return found;
}
