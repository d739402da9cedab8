#include "formats/iso/walk.h"

#include "formats/iso/names.h"

enum { MAX_DIRECTORY_SIZE = 256 << 20 };

/* An associated file has the name of its companion. BSD's file system tells them apart like this.
 */
#define ASSOCIATED_PREFIX "="

typedef struct open_directory {
    buffer records;
    span rest;
    iso_record self;
    iso_record previous; /* of the last file that was taken */
    size_t path_length;
    uint64_t address;
} open_directory;

static bool check_directory(const iso_walk *walk, uint64_t address, uint64_t size, failure *why)
{
    FOR_EACH (level, &walk->levels) {
        if (level->address == address)
            return fail(why, FAILURE_DAMAGED, "damaged or hostile: a folder holds itself");
    }
    if (walk->levels.count > MAX_NESTING)
        return fail(why, FAILURE_REFUSED, "its folders are nested too deeply");
    if (address >= walk->disc->origin + walk->disc->size)
        return fail_truncated(why);
    /* All directories together cannot be larger than the image. */
    return size <= min_u64(walk->disc->size - walk->listed, MAX_DIRECTORY_SIZE) ||
           fail(why, FAILURE_DAMAGED, "truncated or damaged: a folder is larger than the image");
}

/* Some writers give a directory's size as 0, or leave out the padding. It has whole blocks. */
static bool enter(iso_walk *walk, const iso_record *record, failure *why)
{
    const uint64_t block_size = walk->disc->block_size;
    const uint64_t size = (max_u64(record->size, 1) + block_size - 1) / block_size * block_size;
    open_directory level = {.path_length = walk->path.size,
                            .address = iso_data_address(walk->disc, record)};
    if (!check_directory(walk, level.address, size, why) ||
        !buffer_reserve(&level.records, (size_t)size, why))
        return false;
    walk->listed += size;
    level.records.size = (size_t)size;
    level.rest = span_of_buffer(&level.records);
    if (iso_volume_fetch(walk->disc, level.address, level.records.data, (size_t)size, why) &&
        (iso_record_take(&level.rest, &level.self) || iso_fail_record(why)) &&
        (level.self.role == ISO_SELF || iso_fail_record(why)) &&
        array_push(&walk->levels, level, why))
        return true;
    buffer_free(&level.records);
    return false;
}

static void leave(iso_walk *walk)
{
    buffer_free(&array_last(&walk->levels)->records);
    walk->levels.count--;
}

/* Behind a malformed record, no other of its directory can be found. */
static bool take_record(open_directory *level, iso_record *record, failure *why)
{
    if (iso_record_follows(&level->rest, level->records.size) &&
        iso_record_take(&level->rest, record))
        return true;
    level->rest.size = 0;
    return iso_fail_record(why);
}

static bool read_rock_ridge(iso_walk *walk, const iso_record *record, failure *why)
{
    return !walk->has_rock_ridge || rock_ridge_read(&walk->posix, &walk->entries, record, why);
}

/* Describes the folder that was just entered by its own first record. */
static bool describe_by_itself(iso_walk *walk, failure *why)
{
    iso_record *self = &array_last(&walk->levels)->self;
    self->is_directory = true;
    if (!read_rock_ridge(walk, self, why))
        return false;
    iso_file_describe(&walk->file, self, &walk->posix);
    return true;
}

/* A placeholder gives only the block. The size is in the directory's first record. */
static bool enter_moved(iso_walk *walk, failure *why)
{
    const uint64_t address = (uint64_t)walk->posix.moved_to * walk->disc->block_size;
    uint8_t bytes[ISO_MAX_RECORD];
    iso_record self;
    return iso_volume_fetch(walk->disc, address, bytes, sizeof bytes, why) &&
           (iso_record_take(&(span){bytes, sizeof bytes}, &self) || iso_fail_record(why)) &&
           enter(walk, &self, why) && describe_by_itself(walk, why);
}

/* Whether the folder that was just entered is one that the writer made for moved directories. */
static bool only_holds_moved(iso_walk *walk)
{
    const span path = span_of_buffer(&walk->path);
    if (!walk->has_rock_ridge || !(span_is(path, "rr_moved") || span_is(path, ".rr_moved")))
        return false;
    open_directory ahead = *array_last(&walk->levels);
    bool has_moved = false;
    failure ignored;
    for (iso_record record; iso_record_follows(&ahead.rest, ahead.records.size);) {
        if (!take_record(&ahead, &record, &ignored) || !read_rock_ridge(walk, &record, &ignored) ||
            (record.role == ISO_CHILD && !walk->posix.was_moved))
            return false;
        has_moved |= record.role == ISO_CHILD;
    }
    return has_moved;
}

static bool extend_path(iso_walk *walk, const iso_record *record, const iso_record *previous,
                        failure *why)
{
    buffer *path = &walk->path;
    const buffer *name = &walk->posix.name;
    return buffer_append_text(path, "/", path->size > 0, why) &&
           buffer_append_text(path, ASSOCIATED_PREFIX, record->is_associated, why) &&
           (name->size > 0 ? buffer_append_text(path, (const char *)name->data, name->size, why)
                           : iso_append_name(path, walk->tree, record, previous, why)) &&
           (path->size <= MAX_NAME_LENGTH ||
            fail(why, FAILURE_DAMAGED, "damaged or hostile: a name is too long"));
}

/* ECMA-119, 6.5.1: the records of a file's sections follow each other, and have the same name. */
static bool add_sections(iso_walk *walk, iso_record section, failure *why)
{
    for (const span identifier = section.identifier;;) {
        if (!iso_file_add_section(&walk->file, walk->disc, &section, why))
            return false;
        if (!section.is_continued)
            return true;
        if (!take_record(array_last(&walk->levels), &section, why))
            return false;
        if (!spans_equal(identifier, section.identifier))
            return iso_fail_record(why);
    }
}

/* Takes the next record of the innermost directory. `is_file` says whether that gave a file. */
static bool step(iso_walk *walk, bool *is_file, failure *why)
{
    open_directory *level = array_last(&walk->levels);
    iso_record record;
    *is_file = false;
    walk->path.size = level->path_length;
    if (!take_record(level, &record, why))
        return false;
    if (record.role != ISO_CHILD)
        return true;
    const iso_record previous = level->previous;
    level->previous = record;
    /* A file whose entries are broken is still named, as well as it can be. */
    const bool is_sound = read_rock_ridge(walk, &record, why);
    if (!extend_path(walk, &record, &previous, why) || !is_sound)
        return false;
    if (walk->posix.was_moved)
        return true;
    *is_file = true;
    if (walk->posix.moved_to != 0)
        return enter_moved(walk, why);
    iso_file_describe(&walk->file, &record, &walk->posix);
    if (!record.is_directory)
        return walk->file.entry.type != ENTRY_FILE || add_sections(walk, record, why);
    if (!enter(walk, &record, why))
        return false;
    *is_file = !only_holds_moved(walk);
    return true;
}

static bool fail_in_path(const iso_walk *walk, failure *why)
{
    enum { SHOWN = 200 };
    if (walk->path.size > 0)
        failure_reword(why, "%.*s: %s", (int)min_size(walk->path.size, SHOWN),
                       (const char *)walk->path.data, why->text);
    return false;
}

bool iso_walk_next(iso_walk *walk, const iso_file **next, failure *why)
{
    for (*next = NULL; *next == NULL && walk->levels.count > 0;) {
        open_directory *level = array_last(&walk->levels);
        bool is_file = false;
        if (!iso_record_follows(&level->rest, level->records.size))
            leave(walk);
        else if (!step(walk, &is_file, why))
            return fail_in_path(walk, why);
        *next = is_file ? &walk->file : NULL;
    }
    walk->file.entry.name = (const char *)walk->path.data;
    walk->file.entry.name_length = (uint32_t)walk->path.size;
    return true;
}

bool iso_walk_start(iso_walk *walk, const iso_volume *disc, iso_tree tree, failure *why)
{
    *walk = (iso_walk){.disc = disc, .tree = tree};
    if (!enter(walk, &disc->roots[tree], why))
        return false;
    /* Other extensions than Rock Ridge, such as Apple's, use the protocol too. */
    walk->has_rock_ridge =
        tree != ISO_JOLIET && susp_start(&walk->entries, disc, &walk->levels.items[0].self);
    if (!describe_by_itself(walk, why))
        return false;
    walk->has_rock_ridge = walk->posix.is_present;
    walk->file.entry.name = ".";
    walk->file.entry.name_length = 1;
    return true;
}

void iso_walk_free(iso_walk *walk)
{
    while (walk->levels.count > 0)
        leave(walk);
    array_free(&walk->levels);
    array_free(&walk->file.extents);
    susp_free(&walk->entries);
    rock_ridge_free(&walk->posix);
    buffer_free(&walk->path);
}
