#include "archiver/operations/merged_names.h"

/* A file's fingerprint is a hash with HASH_BIT set, or a `source_mark`. A folder's is FOLDER,
 * IMPLIED_FOLDER or, while nothing lies in it, FOLDER plus the mark of the source that it is from.
 */
enum { NAME_RELEASED = 0, FOLDER = 1, IMPLIED_FOLDER = 5, HASH_BIT = 2, SOURCE_MARK_STEP = 8 };

static bool is_folder(uint32_t fingerprint)
{
    return (fingerprint & (FOLDER | HASH_BIT)) == FOLDER;
}

void merged_names_next_source(merged_names *names)
{
    names->source_mark += SOURCE_MARK_STEP;
}

static uint32_t fingerprint_of(const merged_names *names, const entry *described)
{
    if (described->type == ENTRY_DIRECTORY)
        return FOLDER + names->source_mark;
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
    if (is_folder(earlier))
        return earlier == FOLDER || earlier == IMPLIED_FOLDER ||
               name_table_set(&names->taken, name, length, FOLDER, why);
    if (earlier != NAME_RELEASED)
        return fail(why, FAILURE_REFUSED, "left out: an earlier entry has %.*s as a file or link",
                    (int)length, name);
    return claim_folders_above(names, name, length, why) &&
           name_table_set(&names->taken, name, length, IMPLIED_FOLDER, why);
}

admission merged_names_claim(merged_names *names, const entry *named, failure *why)
{
    uint32_t own = fingerprint_of(names, named);
    const uint32_t earlier = fingerprint_at(names, named->name, named->name_length);
    if (is_folder(own)
            ? named->name_length == 0 || (is_folder(earlier) && earlier != IMPLIED_FOLDER)
            : earlier == own && own != names->source_mark)
        return ADMIT_NOT;
    /* A newer version replaces a file or an empty folder of the same source. */
    const bool is_older_version =
        earlier == names->source_mark || earlier == FOLDER + names->source_mark;
    const bool describes_implied = earlier == IMPLIED_FOLDER && is_folder(own);
    const bool is_free =
        earlier == NAME_RELEASED || (is_older_version && named->supersedes) || describes_implied;
    own = describes_implied ? FOLDER : own;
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
