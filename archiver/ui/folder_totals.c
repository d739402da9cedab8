#include "archiver/ui/folder_totals.h"

#include "archiver/names/paths.h"
#include "archiver/ui/text.h"

#include <inttypes.h>

enum { TOP = 0 };

/* "./a", "/a" and "a" are one folder when they are extracted. What is nested deeper than extraction
 * allows counts for the folder at that depth, since the output grows with the depth's square. */
static bool normalise(buffer *path, const char *name, size_t length, failure *why)
{
    path->size = 0;
    if (!buffer_reserve(path, length, why))
        return false;
    for (size_t start = 0, depth = 0; start < length && depth < MAX_NESTING;) {
        const char *slash = memchr(name + start, '/', length - start);
        const size_t size = slash != NULL ? (size_t)(slash - name) - start : length - start;
        if (size > 1 || (size == 1 && name[start] != '.')) {
            if (depth++ > 0)
                path->data[path->size++] = '/';
            memcpy(path->data + path->size, name + start, size);
            path->size += size;
        }
        start += size + 1;
    }
    return true;
}

/* Makes the folder in `path` the latest. It is added if it is new, as are those above it. */
static bool enter_folder(folder_totals *totals, failure *why)
{
    const char *path = (const char *)totals->path.data;
    const size_t length = totals->path.size;
    const uint32_t *found = NULL;
    size_t known = length;
    while (known > 0 && (found = name_table_find(&totals->numbers, path, known)) == NULL)
        known = path_parent_length(path, known);
    totals->latest = found != NULL ? *found : TOP;
    if (known < length && (path = arena_text(&totals->pool, path, length, why)) == NULL)
        return false;
    while (known < length) {
        const char *slash = memchr(path + known + 1, '/', length - known - 1);
        known = slash != NULL ? (size_t)(slash - path) : length;
        const folder_total added = {path, (uint32_t)known, .parent = totals->latest};
        if (totals->folders.count == UINT32_MAX)
            return fail(why, FAILURE_LIMIT, "there are too many folders to add up");
        if (!array_push(&totals->folders, added, why))
            return false;
        totals->latest = (uint32_t)(totals->folders.count - 1);
        if (!name_table_set(&totals->numbers, path, known, totals->latest, why))
            return false;
    }
    return true;
}

bool folder_totals_add(folder_totals *totals, const entry *described, failure *why)
{
    if (totals->folders.count == 0 &&
        !array_push(&totals->folders, (folder_total){.name = ""}, why))
        return false;
    const bool is_folder = described->type == ENTRY_DIRECTORY;
    const char *name = described->name;
    const size_t length =
        is_folder ? described->name_length : path_parent_length(name, described->name_length);
    const folder_total *latest = &totals->folders.items[totals->latest];
    if ((latest->name_length != length || memcmp(latest->name, name, length) != 0) &&
        !(normalise(&totals->path, name, length, why) && enter_folder(totals, why)))
        return false;
    if (!is_folder)
        total_add(&totals->folders.items[totals->latest].files, total_of(described));
    return true;
}

/* Among equals the names decide, which puts a folder before the one subfolder that fills it. */
static int largest_first(const void *first, const void *second)
{
    const folder_total *a = first;
    const folder_total *b = second;
    if (a->files.size != b->files.size)
        return a->files.size < b->files.size ? 1 : -1;
    const int order = memcmp(a->name, b->name, min_size(a->name_length, b->name_length));
    return order != 0 ? order : a->name_length < b->name_length ? -1 : 1;
}

static entry entry_of(const folder_total *folder)
{
    return (entry){
        .name = folder->name, .name_length = folder->name_length, .type = ENTRY_DIRECTORY};
}

static void print_json_total(json_writer *json, entry_total files)
{
    json_number(json, "files", files.entries);
    json_number_or_null(json, "size", files.size != SIZE_UNKNOWN, files.size);
    json_number_or_null(json, "packed_size", files.packed_size != SIZE_UNKNOWN, files.packed_size);
}

static void print_as_json(const folder_totals *totals, entry_total all, json_writer *json)
{
    json_begin(json, "folders", JSON_ARRAY);
    for (size_t i = TOP + 1; i < totals->folders.count; i++) {
        const entry named = entry_of(&totals->folders.items[i]);
        json_begin(json, NULL, JSON_OBJECT);
        json_entry_name(json, &named);
        print_json_total(json, totals->folders.items[i].files);
        json_end(json);
    }
    json_end(json);
    print_json_total(json, all);
}

static void print_columns(entry_total files)
{
    short_text size;
    short_text packed_size;
    printf("%11s %11s %9" PRIu64 "  ",
           files.size != SIZE_UNKNOWN ? decimal_digits(files.size, &size) : "-",
           files.packed_size != SIZE_UNKNOWN ? decimal_digits(files.packed_size, &packed_size)
                                             : "-",
           files.entries);
}

static void print_table(const folder_totals *totals, entry_total all)
{
    printf("%11s %11s %9s  %s\n", "Size", "Packed", "Files", "Folder");
    for (size_t i = TOP + 1; i < totals->folders.count; i++) {
        const folder_total *folder = &totals->folders.items[i];
        print_columns(folder->files);
        print_escaped(stdout, folder->name, folder->name_length);
        puts("/");
    }
    puts("----------- ----------- ---------");
    print_columns(all);
    puts("total");
}

void folder_totals_print(folder_totals *totals, json_writer *json)
{
    folder_total *folders = totals->folders.items;
    const size_t count = totals->folders.count;
    entry_total all = {0};
    if (count > 0) {
        for (size_t i = count - 1; i > TOP; i--)
            total_add(&folders[folders[i].parent].files, folders[i].files);
        all = folders[TOP].files;
        qsort(folders + TOP + 1, count - 1, sizeof *folders, largest_first);
    }
    if (json != NULL)
        print_as_json(totals, all, json);
    else
        print_table(totals, all);
}

void folder_totals_free(folder_totals *totals)
{
    array_free(&totals->folders);
    name_table_free(&totals->numbers);
    buffer_free(&totals->path);
    arena_free(&totals->pool);
}
