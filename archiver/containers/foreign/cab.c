/* Any cabinet of a set stands for the whole set. */
#include "archiver/containers/foreign/cab_shelf.h"
#include "archiver/containers/foreign/libarchive_stream.h"
#include "archiver/containers/foreign/openers.h"
#include "archiver/read/input/legacy_names.h"
#include "formats/cab/content.h"
#include "formats/zip/times.h"

#include <inttypes.h>

typedef struct cab_stream {
    entry_stream base;
    archive_input *in;
    disk_shelf shelf;
    cab_set set;
    cab_reader reader;
    name_decoder names;
    size_t count; /* of the files given so far */
    entry current;
    arena pool; /* of `current` */
} cab_stream;

static bool decode_name(name_decoder *names, const cab_file *file, span *name, failure *why)
{
    *name = file->name;
    return file->attributes & CAB_NAME_IS_UTF8 || name_decoder_run(names, file->name, name, why);
}

static bool judge_names(cab_stream *self, failure *why)
{
    bool ok = true;
    span name;
    FOR_EACH (file, &self->set.files)
        ok = ok && (file->attributes & CAB_NAME_IS_UTF8 ||
                    name_decoder_observe(&self->names, file->name, why));
    FOR_EACH (file, &self->set.files)
        ok = ok && decode_name(&self->names, file, &name, why);
    legacy_names_report(&self->names, self->in->settings.log);
    return ok;
}

/* NULL where the file's folder or its method is unknown. */
static const char *method_name_of(const cab_set *set, const cab_file *file)
{
    static const char *const names[CAB_METHOD_MASK + 1] = {[CAB_STORED] = "store",
                                                           [CAB_MSZIP] = "mszip",
                                                           [CAB_QUANTUM] = "quantum",
                                                           [CAB_LZX] = "lzx"};
    if (file->folder == CAB_NO_FOLDER)
        return NULL;
    const size_t segment = set->folders.items[file->folder].first_segment;
    return names[set->segments.items[segment].method & CAB_METHOD_MASK];
}

static bool next_entry(entry_stream *base, const entry **next, failure *why)
{
    cab_stream *self = (cab_stream *)base;
    *next = NULL;
    if (self->count == self->set.files.count)
        return true;
    const cab_file *file = &self->set.files.items[self->count++];
    entry *into = &self->current;
    *into = (entry){.size = file->size,
                    .packed_size = SIZE_UNKNOWN,
                    .method_name = method_name_of(&self->set, file),
                    .from_windows = true};
    zip_read_time(&(zip_header){.dos_time = file->dos_time}, into);
    arena_free(&self->pool);
    span name;
    if (!decode_name(&self->names, file, &name, why) ||
        !entry_set_name(into, name, true, &self->pool, why))
        return false;
    if (into->name_length < name.size && file->size == 0) /* the name ended in a separator */
        into->type = ENTRY_DIRECTORY;
    entry_set_default_mode(into, file->attributes & CAB_READ_ONLY);
    *next = into;
    return true;
}

static bool read_content(entry_stream *base, sink *to, failure *why)
{
    cab_stream *self = (cab_stream *)base;
    return cab_read_content(&self->reader, &self->set.files.items[self->count - 1], to, why);
}

/* A signature may follow a cabinet, and is not missed. An installer may have further cabinets. */
static bool check_rest(const cab_stream *self, failure *why)
{
    const uint64_t size = archive_input_size(self->in);
    sfx_payload found = {SFX_NONE, 0};
    return (self->set.end >= size ||
            self_extractor_find_from(self->in->raw.from, self->set.end, size, &found, why)) &&
           (found.kind != SFX_CAB ||
            fail(why, FAILURE_UNSUPPORTED,
                 "another cabinet follows at byte %" PRIu64 ", and was not read", found.offset));
}

static bool finish(entry_stream *base, failure *why)
{
    const cab_stream *self = (cab_stream *)base;
    const failure *before = &self->set.no_previous, *after = &self->set.no_next;
    const bool lacks_previous = before->kind != FAILURE_NONE;
    const bool lacks_next = after->kind != FAILURE_NONE;
    if (!lacks_previous && !lacks_next)
        return check_rest(self, why);
    return fail(why, FAILURE_UNSUPPORTED, "%s%s%s", before->text,
                lacks_previous && lacks_next ? "; " : "", after->text);
}

/* A neighbour that was opened, but is of another set, has no segment. */
void cab_stream_describe(const entry_stream *base, archive_facts *facts)
{
    const cab_stream *self = (const cab_stream *)base;
    FOR_EACH (other, &self->shelf.opened) {
        bool is_in_set = false;
        FOR_EACH (segment, &self->set.segments)
            is_in_set |= segment->file == &(*other)->source;
        facts->parts += is_in_set;
        facts->size += is_in_set ? (*other)->size : 0;
    }
}

static void close_stream(entry_stream *base)
{
    cab_stream *self = (cab_stream *)base;
    cab_reader_free(&self->reader);
    cab_set_free(&self->set);
    disk_shelf_free(&self->shelf);
    name_decoder_free(&self->names);
    arena_free(&self->pool);
    free(self);
}

entry_stream *cab_stream_open(archive_input *in, uint64_t start, failure *why)
{
    cab_stream *self = NEW(cab_stream, why);
    if (self == NULL)
        return NULL;
    self->base = (entry_stream){next_entry, read_content, finish, .close = close_stream};
    self->in = in;
    self->shelf = disk_shelf_beside(in->source->path);
    self->reader = (cab_reader){.set = &self->set, .find = libarchive_decompressor};
    if (legacy_names_start(&self->names, &in->settings, why) &&
        cab_set_read(&self->set, in->raw.from, start, &self->shelf.shelf, why) &&
        judge_names(self, why))
        return &self->base;
    close_stream(&self->base);
    return NULL;
}
