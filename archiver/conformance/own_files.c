/* Round trips on the samples that the author names. */
#include "archiver/conformance/checks.h"

#include <sys/stat.h>

/* Returns whether the block was coded, rather than left to be stored. */
static bool try_block(rig *test, const char *path, uint64_t offset)
{
    specimen sample = specimen_read(test, path, offset, codec_block_size(test->codec, test->level));
    specimen_verify(test, &sample);
    specimen_free(&sample);
    return sample.status == PLEAT_OK;
}

static bool try_whole_file(rig *test, const char *path)
{
    struct stat status;
    const uint64_t size = stat(path, &status) == 0 ? (uint64_t)status.st_size : 1;
    bool is_coded = false;
    for (uint64_t at = 0; at < size; at += codec_block_size(test->codec, test->level))
        is_coded |= try_block(test, path, at);
    return is_coded;
}

static void try_first_blocks(rig *test)
{
    for (size_t i = 0; i < test->files.count; i++)
        try_block(test, test->files.items[i], 0);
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

/* All of each file with the default settings, and its first block with the others. */
void check_own_files(rig *test)
{
    const pleat_codec *codec = test->codec;
    bool is_coded = false;
    for (size_t i = 0; i < test->files.count; i++)
        is_coded |= try_whole_file(test, test->files.items[i]);
    rig_require(test, is_coded || codes_built_in_sample(test),
                "encode() finds no room for any kind of data, nor for any of the samples");
    for_other_options(test, try_first_blocks);
    for (test->level = codec->min_level; test->level <= codec->max_level; test->level++) {
        if (test->level != codec->default_level)
            try_first_blocks(test);
    }
}
