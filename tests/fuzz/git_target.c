/* libFuzzer target for git's files. Each input is tried as an index, which is also its own shared
 * index, as a configuration, and as ignore rules. */
#include "archiver/fs/git/config_syntax.h"
#include "archiver/fs/git/files.h"
#include "archiver/fs/git/ignore_rules.h"
#include "archiver/fs/git/split_index.h"
#include "formats/entry.h"
#include "tests/fuzz/target.h"

#include <nettle/sha1.h>

/* The input, and a null hash, which stands for a checksum that was not computed. */
static buffer padded;

bool git_file_read(int folder, const char *path, int flags, buffer *content, failure *why)
{
    (void)folder, (void)path, (void)flags;
    return buffer_append(content, padded.data, padded.size, why);
}

static void try_as_index(arena *pool)
{
    index_file file;
    failure why;
    if (index_file_parse(&file, span_of_buffer(&padded), &nettle_sha1, pool, &why) &&
        (file.link.data == NULL || split_index_merge(&file, -1, &nettle_sha1, pool, &why))) {
        FOR_EACH (each, &file.entries)
            require(strlen(each->path) <= MAX_NAME_LENGTH);
    }
    array_free(&file.entries);
}

static void try_as_config(const char *text)
{
    config_parser parser = {.rest = text};
    failure why;
    for (bool is_at_end = false; config_parser_next(&parser, &is_at_end, &why) && !is_at_end;)
        require(parser.name.size > parser.section_length && parser.value.data != NULL);
    require(parser.rest <= text + strlen(text));
    config_parser_free(&parser);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const uint8_t null_hash[SHA1_DIGEST_SIZE];
    failure why;
    arena pool = {0};
    ignore_rules rules = {0};
    require(buffer_append(&padded, data, size, &why) &&
            buffer_append(&padded, null_hash, sizeof null_hash, &why));
    try_as_index(&pool);
    try_as_config((const char *)padded.data);
    require(ignore_rules_add(&rules, (const char *)padded.data, 0, &pool, &why));
    ignore_rules_match(&rules, "src/build/a.o", size % 2 == 0);
    arena_free(&pool);
    buffer_free(&padded);
    return 0;
}
