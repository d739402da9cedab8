#include "archiver/containers/tar/from_old.h"

#include "archiver/read/link_index.h"
#include "formats/tar/writer.h"

#include <stdlib.h>

/* A file and its hard links. If one name goes, the later links cannot rely on their targets. */
typedef struct link_group {
    const char *holder; /* the name under which the new archive has the content, or NULL */
    bool has_lost_a_name;
} link_group;

static bool pass_bytes(input *in, uint64_t count, sink *to, failure *why)
{
    while (count > 0) {
        if (!input_fill(in, 1, why))
            return false;
        const span bytes = {input_at_hand(in).data, min_size(input_at_hand(in).size, count)};
        if (bytes.size == 0)
            return fail_truncated(why);
        if (!to->write(to, bytes.data, bytes.size, why))
            return false;
        input_consume(in, bytes.size);
        count -= bytes.size;
    }
    return true;
}

/* Goes to any offset of the old file, if need be by opening `from` again. */
static bool copy_range(old_members *self, archive_input *from, uint64_t start, uint64_t end,
                       sink *to, failure *why)
{
    if (start == end)
        return true;
    const bool can_seek = self->first_reading->compression == NULL;
    if (from->content == NULL || (!can_seek && start < input_position(from->content))) {
        archive_input_close(from);
        if (!archive_input_reopen(from, self->first_reading, why)) {
            archive_input_close(from);
            return false;
        }
    }
    input *in = from->content;
    if (can_seek)
        input_seek(in, start);
    return pass_bytes(in, start - input_position(in), &null_sink, why) &&
           pass_bytes(in, end - start, to, why);
}

/* Global headers belong to the archive, and so outlive the members that they stand before. */
static bool copy_globals(old_members *self, size_t record_count, failure *why)
{
    for (; self->globals_copied < min_size(self->count, record_count); self->globals_copied++) {
        const tar_member *member = &self->records[self->globals_copied].member;
        if (!copy_range(self, &self->members, member->globals_start, member->start,
                        &self->to->bytes, why))
            return false;
    }
    return true;
}

bool old_members_start(old_members *self, const tar_archive *old, member_output *to, failure *why)
{
    *self = (old_members){.to = to,
                          .first_reading = old->base.base.in,
                          .records = old->records.items,
                          .count = old->records.count};
    self->groups = calloc(self->count + 1, sizeof *self->groups);
    return (self->groups != NULL || fail_memory(why)) && copy_globals(self, 1, why);
}

/* The link gets a new header: as the file itself, or as a link to the name that has become that.
 * A sparse member stays one. */
static bool rewrite_link(old_members *self, const tar_record *link, failure *why)
{
    const tar_member *origin = &self->records[link->origin].member;
    const char *holder = self->groups[link->origin].holder;
    entry described = link->member.entry;
    described.name = (const char *)link->member.stored_name.data;
    described.name_length = (uint32_t)link->member.stored_name.size;
    if (holder != NULL) {
        described.type = ENTRY_HARDLINK;
        described.link_target = holder;
        described.size = 0;
    }
    return member_compose(self->to, &described, HOLES_LEFT_OUT, why) &&
           member_begin(self->to, why) &&
           copy_range(self, &self->link_content, origin->data_start,
                      origin->data_start + tar_content_size(&described), self->to->content, why) &&
           member_end(self->to, link->member.entry.size, why);
}

bool old_members_keep(old_members *self, const entry *kept, failure *why)
{
    const tar_record *record = (const tar_record *)kept;
    const size_t index = (size_t)(record - self->records);
    for (; self->next < index; self->next++) {
        if (self->records[self->next].origin != NO_ORIGIN)
            self->groups[self->records[self->next].origin].has_lost_a_name = true;
    }
    self->next++;
    link_group *group = record->origin != NO_ORIGIN ? &self->groups[record->origin] : NULL;
    const bool is_intact = group == NULL || !group->has_lost_a_name;
    if (!copy_globals(self, index + 1, why) ||
        !(is_intact ? copy_range(self, &self->members, record->member.start, record->member.end,
                                 &self->to->bytes, why)
                    : rewrite_link(self, record, why)))
        return false;
    self->to->count += is_intact;
    if (group != NULL && group->holder == NULL)
        group->holder = (const char *)record->member.stored_name.data;
    report_advance(self->to->settings->log, is_intact ? kept->size : 0);
    report_entry(self->to->settings->log, kept, &(failure){.kind = FAILURE_NONE});
    return true;
}

bool old_members_is_link(const old_members *self, const entry *old)
{
    const tar_record *record = (const tar_record *)old;
    return record->origin != NO_ORIGIN && &self->records[record->origin] != record;
}

bool old_members_finish(old_members *self, failure *why)
{
    return copy_globals(self, self->count, why);
}

void old_members_free(old_members *self)
{
    archive_input_close(&self->members);
    archive_input_close(&self->link_content);
    free(self->groups);
}
