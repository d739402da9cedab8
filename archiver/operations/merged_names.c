#include "archiver/operations/merged_names.h"

/* A fingerprint is FOLDER, IMPLIED_FOLDER, a hash with HASH_BIT set, or a `source_mark`. */
enum { NAME_RELEASED = 0, FOLDER = 1, IMPLIED_FOLDER = 5, HASH_BIT = 2, SOURCE_MARK_STEP = 4 };

void merged_names_next_source(merged_names *names)
{
    names->source_mark += SOURCE_MARK_STEP;
}

static uint32_t fingerprint_of(const merged_names *names, const entry *described)
{
    if (described->type == ENTRY_DIRECTORY)
        return FOLDER;
    return described->has_crc32
               ? (described->crc32 ^ (uint32_t)described->size * 0x9E3779B1U) | HASH_BIT
               : names->source_mark;
}

static uint32_t fingerprint_at(const merged_names *names, const char *name, size_t length)
{
    const uint32_t *found = name_table_find(&names->taken, name, length);
    return found != NULL ? *found : NAME_RELEASED;
}

/* No name may be a file in one entry and a folder in another's path. */
static bool claim_folders_above(merged_names *names, const char *name, size_t length, failure *why)
{
    const char *slash = memrchr(name, '/', length);
    if (slash == NULL)
        return true;
    length = (size_t)(slash - name);
    const uint32_t earlier = fingerprint_at(names, name, length);
    if (earlier != NAME_RELEASED)
        return earlier == FOLDER || earlier == IMPLIED_FOLDER ||
               fail(why, FAILURE_REFUSED, "left out: an earlier entry has %.*s as a file or link",
                    (int)length, name);
    return claim_folders_above(names, name, length, why) &&
           name_table_set(&names->taken, name, length, IMPLIED_FOLDER, why);
}

admission merged_names_claim(merged_names *names, const entry *named, failure *why)
{
    const uint32_t own = fingerprint_of(names, named);
    const uint32_t earlier = fingerprint_at(names, named->name, named->name_length);
    if ((named->name_length == 0 && own == FOLDER) || (earlier == own && own != names->source_mark))
        return ADMIT_NOT;
    const bool is_free = earlier == NAME_RELEASED || (earlier == own && named->supersedes) ||
                         (earlier == IMPLIED_FOLDER && own == FOLDER);
    if (!is_free || named->name_length == 0) {
        failure_set(why, FAILURE_REFUSED, "left out: %s",
                    is_free ? "it has no name" : "a duplicate name, which an earlier entry has");
        return ADMIT_REFUSED;
    }
    return claim_folders_above(names, named->name, named->name_length, why) &&
                   name_table_set(&names->taken, named->name, named->name_length, own, why)
               ? ADMIT
               : ADMIT_REFUSED;
}

void merged_names_release(merged_names *names, const entry *named)
{
    *name_table_find(&names->taken, named->name, named->name_length) = NAME_RELEASED;
}

bool merged_names_has_own(const merged_names *names, const char *name)
{
    return fingerprint_at(names, name, strlen(name)) == names->source_mark;
}

void merged_names_free(merged_names *names)
{
    name_table_free(&names->taken);
}
