#include "archiver/containers/tar/reader.h"

#include "archiver/read/link_index.h"
#include "formats/base/memory_io.h"

#include <stdlib.h>

typedef struct tar_stream {
    entry_stream base;
    tar_reader *reader;
} tar_stream;

static bool next_entry(entry_stream *self, const entry **next, failure *why)
{
    const tar_member *member;
    if (!tar_next(((tar_stream *)self)->reader, &member, why))
        return false;
    *next = member != NULL ? &member->entry : NULL;
    return true;
}

static bool read_content(entry_stream *self, sink *to, failure *why)
{
    return tar_read_content(((tar_stream *)self)->reader, to, why);
}

static bool finish(entry_stream *self, failure *why)
{
    return tar_finish(((tar_stream *)self)->reader, why);
}

static void close_stream(entry_stream *self)
{
    tar_close(((tar_stream *)self)->reader);
    free(self);
}

static entry_stream *open_stream(archive_input *in, failure *why)
{
    const tar_source from = {.in = in->content,
                             .size = archive_input_size(in),
                             .shows_cuts =
                                 in->compression != NULL && !in->compression->is_open_ended,
                             .encoding = in->settings.encoding};
    tar_stream *self = NEW(tar_stream, why);
    tar_reader *reader = self != NULL ? tar_open(&from, why) : NULL;
    if (reader == NULL) {
        free(self);
        return NULL;
    }
    *self = (tar_stream){{next_entry, read_content, finish, .close = close_stream}, reader};
    return &self->base;
}

archive_reader *tar_archive_open(archive_input *in, failure *why)
{
    return sequential_reader_open(sizeof(tar_archive), in, open_stream, why);
}

/* tar has no checksum of its own, and its times are too coarse to show every change. A sparse file
 * gets none, since its holes may be of any size; unless its time is exact, it counts as changed. */
static bool compute_crc(tar_reader *reader, entry *file, failure *why)
{
    if (file->type != ENTRY_FILE || entry_is_sparse(file))
        return true;
    crc32_sink sum = crc32_sink_to(&null_sink);
    file->has_crc32 = tar_read_content(reader, &sum.sink, why);
    file->crc32 = sum.crc32;
    return file->has_crc32;
}

static bool add_record(tar_archive *self, const tar_member *member, link_index *links,
                       tar_reader *to_sum, failure *why)
{
    tar_record record = {.member = *member};
    entry *described = &record.member.entry;
    const span stored = member->stored_name;
    record.member.stored_name.data =
        (const uint8_t *)arena_text(&self->pool, (const char *)stored.data, stored.size, why);
    if (record.member.stored_name.data == NULL ||
        !entry_copy(described, &member->entry, &self->pool, why) ||
        !link_index_add(links, described, &record.origin, why) ||
        (to_sum != NULL && !compute_crc(to_sum, described, why)))
        return false;
    if (described->type == ENTRY_HARDLINK && record.origin != NO_ORIGIN) {
        entry file = self->records.items[record.origin].member.entry;
        file.name = described->name;
        file.name_length = described->name_length;
        *described = file;
    }
    return array_push(&self->records, record, why);
}

static span stored_name(const entry *of)
{
    return ((const tar_member *)of)->stored_name;
}

static const char *first_name(const catalog *self, const entry *of)
{
    const uint32_t origin = ((const tar_record *)of)->origin;
    return origin != NO_ORIGIN ? catalog_at(self, origin)->name : of->name;
}

bool tar_archive_read_catalog(archive_reader *base, bool for_comparison, catalog *entries,
                              failure *why)
{
    tar_archive *self = (tar_archive *)base;
    tar_reader *reader = ((tar_stream *)self->base.archive.entries)->reader;
    link_index links = {0};
    const tar_member *member;
    bool ok;
    while ((ok = tar_next(reader, &member, why)) && member != NULL &&
           (ok = add_record(self, member, &links, for_comparison ? reader : NULL, why)))
        continue;
    link_index_free(&links);
    if (!ok || !sequential_check_end(&self->base.archive, why)) {
        failure_prefix(why, "left as it is");
        return false;
    }
    *entries = (catalog){.records = self->records.items,
                         .record_size = sizeof(tar_record),
                         .count = self->records.count,
                         .keeps_metadata = true,
                         .stored_name = stored_name,
                         .first_name = first_name};
    return !tar_has_global_overrides(reader) ||
           fail_with_remedy(why, FAILURE_UNSUPPORTED, REMEDY_CONVERT,
                            "its global pax header would alter new entries");
}

void tar_archive_close(archive_reader *base)
{
    tar_archive *self = (tar_archive *)base;
    array_free(&self->records);
    arena_free(&self->pool);
    sequential_reader_close(base);
}
