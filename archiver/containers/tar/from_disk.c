/* A member's header gives its size, and cannot be taken back from a compressed stream. So a small
 * file is read before its header is written, and a large one that shrinks is padded with zeros. */
#include "archiver/containers/tar/from_disk.h"

#include "archiver/write/disk.h"
#include "formats/tar/spec.h"
#include "formats/tar/writer.h"

#include <unistd.h>

enum { READ_STEP = 256 << 10 };

typedef struct member {
    const disk_file *file;
    entry entry;
    metadata metadata;
    int fd;
    bool is_in_memory;
    bool is_incomplete; /* its header was written, and then its content failed or changed */
    failure outcome;
} member;

disk_members disk_members_start(member_output *to)
{
    metadata_wanted wanted = pack_metadata_wanted(to->settings);
    const hole_form form =
        to->settings->writes_sparse && wanted.holes ? HOLES_LEFT_OUT : HOLES_AS_ZEROS;
    /* Even holes that become zeros need not be read. */
    wanted.holes = true;
    return (disk_members){.to = to, .reader = {.wanted = wanted}, .holes = form};
}

const char *disk_members_first_name(const disk_members *self, const disk_file *file)
{
    const uint32_t *found = file->has_other_names ? identity_table_find(&self->inodes, file) : NULL;
    return found != NULL ? self->first_names.items[*found] : NULL;
}

bool disk_members_note_name(disk_members *self, const disk_file *file, failure *why)
{
    return !file->has_other_names ||
           (identity_table_set(&self->inodes, file, (uint32_t)self->first_names.count, why) &&
            text_list_add(&self->first_names, file->name, why));
}

static bool read_small_content(disk_members *self, member *next, failure *why)
{
    const pack_settings *settings = self->to->settings;
    if (next->entry.type == ENTRY_SYMLINK) {
        if (!disk_read_whole(settings, next->file, 0, &self->content, &next->outcome, why) ||
            !buffer_append_text(&self->content, "", 0, why))
            return false;
        next->entry.link_target = (const char *)self->content.data;
    } else if (next->fd >= 0 && next->entry.size <= WHOLE_FILE_MAX && !next->metadata.is_sparse) {
        next->is_in_memory = true;
        if (!disk_read_open(next->fd, next->file, WHOLE_FILE_MAX, &self->content, &next->outcome,
                            why))
            return false;
        next->entry.size = self->content.size;
    }
    return true;
}

/* The map of holes is of the file as it is now, which may have grown since it was found. */
static void cover_regions(member *next)
{
    if (next->metadata.region_count > 0) {
        const data_region last = next->metadata.regions[next->metadata.region_count - 1];
        next->entry.size = max_u64(next->entry.size, last.offset + last.size);
    }
}

/* Everything that can fail without harm to the archive. */
static bool prepare(disk_members *self, member *next, failure *why)
{
    const pack_settings *settings = self->to->settings;
    next->entry = pack_normalise(settings, disk_file_entry(next->file));
    next->entry.metadata = &next->metadata;
    next->entry.link_target = disk_members_first_name(self, next->file);
    if (next->entry.link_target != NULL) {
        next->entry.type = ENTRY_HARDLINK;
        next->entry.size = 0;
    }
    if (next->entry.type == ENTRY_FILE && (next->fd = disk_open(settings, next->file, why)) < 0)
        return false;
    arena_free(&self->metadata);
    failure shortfall;
    if (!disk_read_metadata(settings, &self->reader, next->file, next->fd, &self->metadata,
                            &next->metadata, &shortfall))
        next->outcome = shortfall;
    cover_regions(next);
    return read_small_content(self, next, why) &&
           member_compose(self->to, &next->entry, self->holes, why);
}

/* Stops early, with the reason in the member's outcome, if the file cannot be read. */
static bool copy_region(disk_members *self, member *next, data_region region, failure *why)
{
    sink *to = self->to->content;
    for (uint64_t done = 0; done < region.size; done += self->content.size) {
        failure cause;
        if (!disk_read_piece(next->fd, region.offset + done,
                             min_size(READ_STEP, region.size - done), &self->content, &cause)) {
            failure_set(&next->outcome, cause.kind, "%s; the archive has zeros for the rest of it",
                        cause.kind == FAILURE_CHANGED
                            ? "the file changed (it shrank) while it was being packed"
                            : cause.text);
            next->is_incomplete = true;
            return true;
        }
        if (!to->write(to, self->content.data, self->content.size, why))
            return false;
    }
    return true;
}

static bool copy_large_content(disk_members *self, member *next, failure *why)
{
    const data_region all = {0, next->entry.size};
    const bool is_sparse = next->metadata.is_sparse;
    const data_region *regions = is_sparse ? next->metadata.regions : &all;
    const size_t count = is_sparse ? next->metadata.region_count : 1;
    for (size_t i = 0; !next->is_incomplete && i < count; i++) {
        if (!copy_region(self, next, regions[i], why))
            return false;
    }
    if (!next->is_incomplete)
        disk_note_change(next->fd, next->file, next->entry.size, &next->outcome);
    next->is_incomplete |= next->outcome.kind == FAILURE_CHANGED;
    return true;
}

static bool write_member(disk_members *self, member *next, failure *why)
{
    sink *to = self->to->content;
    const bool is_large = next->fd >= 0 && !next->is_in_memory;
    return member_begin(self->to, why) &&
           (!next->is_in_memory || to->write(to, self->content.data, self->content.size, why)) &&
           (!is_large || copy_large_content(self, next, why)) &&
           member_end(self->to, next->file->size, why) &&
           (next->entry.type == ENTRY_HARDLINK || next->outcome.kind != FAILURE_NONE ||
            disk_members_note_name(self, next->file, why));
}

/* Whether the old member is to stay, because the file has changed since it was found. */
static bool yields_to_old(member *next)
{
    if (next->fd >= 0 && !next->is_in_memory)
        disk_note_change(next->fd, next->file, next->entry.size, &next->outcome);
    return disk_change_keeps_old(&next->outcome);
}

static bool refuse_replacement(const member *next, failure *why)
{
    return fail(why, next->outcome.kind,
                "left as it is: %s %s while it was being packed, and tar cannot take back a large "
                "member to keep the old one",
                next->file->name,
                next->outcome.kind == FAILURE_CHANGED ? "changed" : "could not be read");
}

bool disk_members_add(disk_members *self, const disk_file *file, bool replaces, bool *is_written,
                      failure *why)
{
    member next = {.file = file, .fd = -1};
    const bool is_prepared = prepare(self, &next, why);
    if (!is_prepared)
        next.outcome = *why;
    *is_written = is_prepared && !(replaces && yields_to_old(&next));
    const bool ok = *is_written
                        ? write_member(self, &next, why) &&
                              (!replaces || !next.is_incomplete || refuse_replacement(&next, why))
                        : next.outcome.kind != FAILURE_NO_MEMORY;
    if (next.fd >= 0)
        close(next.fd);
    if (ok)
        report_entry(self->to->settings->log, &next.entry, &next.outcome);
    return ok;
}

size_t disk_members_lay_out(disk_members *self, const disk_file *file, buffer *into)
{
    static const uint8_t zeros[TAR_BLOCK_SIZE];
    if (file->has_other_names || file->size > WHOLE_FILE_MAX)
        return 0;
    member next = {.file = file, .fd = -1};
    failure ignored;
    const bool is_plain = prepare(self, &next, &ignored) && next.outcome.kind == FAILURE_NONE &&
                          (next.fd < 0 || next.is_in_memory);
    if (next.fd >= 0)
        close(next.fd);
    const size_t start = into->size;
    const size_t size = next.is_in_memory ? self->content.size : 0;
    if (!is_plain || !buffer_append(into, self->to->header.data, self->to->header.size, &ignored) ||
        !buffer_append(into, self->content.data, size, &ignored) ||
        !buffer_append(into, zeros, tar_padding_size(size), &ignored))
        into->size = start;
    return into->size - start;
}

bool disk_members_add_laid_out(disk_members *self, const disk_file *file, span bytes, failure *why)
{
    const pack_settings *settings = self->to->settings;
    if (!self->to->bytes.write(&self->to->bytes, bytes.data, bytes.size, why))
        return false;
    self->to->count++;
    const entry written = pack_normalise(settings, disk_file_entry(file));
    report_advance(settings->log, file->size);
    report_entry(settings->log, &written, &(failure){.kind = FAILURE_NONE});
    return true;
}

void disk_members_free(disk_members *self)
{
    metadata_reader_free(&self->reader);
    arena_free(&self->metadata);
    buffer_free(&self->content);
    identity_table_free(&self->inodes);
    array_free(&self->first_names);
}
