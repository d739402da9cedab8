#include "archiver/write/blocks/order.h"

#include "archiver/names/name_table.h"

#include <stdlib.h>

/* Two versions of a file differ in size by at most the larger one divided by this. The less of
 * their paths is equal, the closer they must be. */
enum { SLACK_WITH_FOLDER = 2, SLACK_WITH_LEAF = 32, MIN_SIZE_WITH_LEAF = 4096 };

static const char *last_components(const char *name, unsigned count)
{
    for (const char *at = name + strlen(name); at > name; at--) {
        if (at[-1] == '/' && --count == 0)
            return at;
    }
    return name;
}

/* Puts a file in the group of the latest file with this path ending, if their sizes are close. */
static bool match_ending(name_table *endings, ordered_file *files, uint32_t own, const char *ending,
                         unsigned slack, failure *why)
{
    uint32_t *latest = name_table_find(endings, ending, strlen(ending));
    if (latest == NULL)
        return name_table_set(endings, ending, strlen(ending), own, why);
    const uint64_t larger = max_u64(files[own].file->size, files[*latest].file->size);
    const uint64_t smaller = min_u64(files[own].file->size, files[*latest].file->size);
    if (files[own].group == own && larger - smaller <= larger / slack)
        files[own].group = files[*latest].group;
    *latest = own;
    return true;
}

static int compare_files(const void *a, const void *b)
{
    const ordered_file *first = a;
    const ordered_file *second = b;
    if (first->group != second->group)
        return first->group < second->group ? -1 : 1;
    return order_of(first->position, second->position);
}

bool order_for_blocks(ordered_file *files, size_t count, failure *why)
{
    name_table with_folder = {0};
    name_table leaves = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < count; i++) {
        const disk_file *file = files[i].file;
        files[i].group = i;
        if (!S_ISREG(file->mode) || file->size == 0)
            continue;
        ok =
            match_ending(&with_folder, files, i, last_components(file->name, 2), SLACK_WITH_FOLDER,
                         why) &&
            (file->size < MIN_SIZE_WITH_LEAF ||
             match_ending(&leaves, files, i, last_components(file->name, 1), SLACK_WITH_LEAF, why));
    }
    name_table_free(&with_folder);
    name_table_free(&leaves);
    if (ok && count > 0)
        qsort(files, count, sizeof *files, compare_files);
    return ok;
}
