#include "formats/cab/set.h"

typedef ARRAY(cabinet) cabinet_array;

/* Adds neighbours of the last cabinet, towards the set's start or its end, until one is lacking.
 * Their numbers must run on, so names that lead in a circle end the search too. */
static void gather(cab_set *set, cabinet_array *all, bool goes_back, cab_shelf *shelf)
{
    failure *lack = goes_back ? &set->no_previous : &set->no_next;
    for (;;) {
        const cabinet *last = array_last(all);
        const char *name = goes_back ? last->previous : last->next;
        if (name == NULL)
            return;
        failure cause;
        cabinet found = {0};
        source *file = shelf->open(shelf, name, &cause);
        if (file != NULL && cabinet_read(&found, file, 0, &set->names, &cause) &&
            ((found.set_id == last->set_id &&
              found.number == last->number + (goes_back ? -1 : 1)) ||
             fail(&cause, FAILURE_UNSUPPORTED, "the file of that name is another cabinet")) &&
            array_push(all, found, &cause))
            continue;
        cabinet_free(&found);
        failure_set(lack, FAILURE_UNSUPPORTED, "the set's %s cabinet, %s, is needed: %s",
                    goes_back ? "previous" : "next", name, cause.text);
        return;
    }
}

static bool begins_amid_folder(const cabinet *cab)
{
    FOR_EACH (file, &cab->files) {
        if (file->is_from_previous && file->folder != CAB_NO_FOLDER)
            return true;
    }
    return false;
}

static bool add_folders(cab_set *set, const cabinet *cab, bool is_joined, failure *why)
{
    FOR_EACH (segment, &cab->segments) {
        const cab_folder folder = {.first_segment = set->segments.count};
        if ((!(is_joined && segment == cab->segments.items) &&
             !array_push(&set->folders, folder, why)) ||
            !array_push(&set->segments, *segment, why))
            return false;
        array_last(&set->folders)->segment_count++;
    }
    return true;
}

/* Both cabinets list the files that they share in one order, so `*cursor` only moves on. */
static bool is_listed_in(const cabinet *previous, size_t *cursor, const cab_file *file)
{
    while (*cursor < previous->files.count) {
        const cab_file *twin = &previous->files.items[(*cursor)++];
        if (twin->is_to_next && twin->offset == file->offset && twin->size == file->size &&
            spans_equal(twin->name, file->name))
            return true;
    }
    return false;
}

/* `previous` is NULL for the first that was read. */
static bool add_cabinet(cab_set *set, const cabinet *cab, const cabinet *previous, failure *why)
{
    const bool goes_on = begins_amid_folder(cab);
    const bool is_joined = goes_on && previous != NULL && previous->segments.count > 0;
    const size_t first_folder = set->folders.count - is_joined;
    if (!add_folders(set, cab, is_joined, why))
        return false;
    if (goes_on && !is_joined)
        set->folders.items[first_folder].lacks_start = true;
    size_t cursor = 0;
    FOR_EACH (listed, &cab->files) {
        cab_file file = *listed;
        if (is_joined && file.is_from_previous && is_listed_in(previous, &cursor, &file))
            continue;
        if (file.folder != CAB_NO_FOLDER) {
            file.folder += (uint32_t)first_folder;
            cab_folder *folder = &set->folders.items[file.folder];
            folder->size = max_u64(folder->size, (uint64_t)file.offset + file.size);
        }
        if (!array_push(&set->files, file, why))
            return false;
    }
    return true;
}

static uint64_t place_of(const cab_file *file)
{
    return (uint64_t)file->folder << 32 | file->offset;
}

/* An empty file goes before the one that begins where it does. */
static int by_place(const void *a, const void *b)
{
    const cab_file *first = a, *second = b;
    if (place_of(first) != place_of(second))
        return place_of(first) < place_of(second) ? -1 : 1;
    if (first->size != second->size)
        return first->size < second->size ? -1 : 1;
    return strcmp((const char *)first->name.data, (const char *)second->name.data);
}

bool cab_set_read(cab_set *set, source *file, uint64_t start, cab_shelf *shelf, failure *why)
{
    *set = (cab_set){0};
    cabinet given;
    cabinet_array all = {0};
    if (!cabinet_read(&given, file, start, &set->names, why) || !array_push(&all, given, why)) {
        cabinet_free(&given);
        return false;
    }
    set->end = given.end;
    gather(set, &all, true, shelf);
    array_reverse(&all);
    gather(set, &all, false, shelf);
    bool ok = true;
    FOR_EACH (cab, &all)
        ok = ok && add_cabinet(set, cab, cab > all.items ? cab - 1 : NULL, why);
    FOR_EACH (cab, &all)
        cabinet_free(cab);
    array_free(&all);
    if (set->folders.count > 0)
        array_last(&set->folders)->lacks_end = set->no_next.kind != FAILURE_NONE;
    if (set->files.count > 0)
        qsort(set->files.items, set->files.count, sizeof(cab_file), by_place);
    return ok;
}

void cab_set_free(cab_set *set)
{
    array_free(&set->segments);
    array_free(&set->folders);
    array_free(&set->files);
    arena_free(&set->names);
}
