/* The newest version's entries, as an update needs them. */
#include "archiver/containers/pleat/calls.h"
#include "archiver/containers/pleat/read/entries.h"
#include "formats/pleat/checked_times.h"

static const char *first_name(const catalog *self, const entry *of)
{
    (void)self;
    const char *group = ((const solid_entry *)of)->link_group;
    return group != NULL ? group : of->name;
}

static int64_t checked_at(const entry *of)
{
    return ((const solid_entry *)of)->checked;
}

static const uint8_t *recorded_digest(const catalog *self, const entry *of)
{
    const uint32_t content = ((const solid_entry *)of)->content;
    failure ignored;
    return content != NO_CONTENT ? solid_index_row(self->context, TABLE_DIGESTS, content, &ignored)
                                 : NULL;
}

/* Any such page may have had a part of any unwrapped content. */
static bool has_lost_rows(solid_index *index)
{
    failure why;
    FOR_EACH (page, &solid_index_table(index, TABLE_CONTENTS)->pages) {
        if (solid_index_row(index, TABLE_CONTENTS, page->first_row, &why) == NULL)
            return true;
    }
    return false;
}

/* A file whose extents or digest are lost cannot prove unchanged, so an update stores it again. */
bool solid_read_catalog(archive_reader *base, bool for_comparison, catalog *entries, failure *why)
{
    (void)for_comparison;
    solid_reader *self = (solid_reader *)base;
    solid_index *index = self->index;
    if (!check_for_writing(self, why))
        return false;
    for (size_t page = 0; page < index->directory.entries.pages.count; page++) {
        if (!solid_index_entries(index, &index->directory, page, &self->entries, why))
            return false;
    }
    solid_entry *rows = self->entries.items;
    *entries = (catalog){.records = rows,
                         .record_size = sizeof *rows,
                         .count = self->entries.count,
                         .keeps_metadata = true,
                         .first_name = first_name,
                         .checked_at = checked_at,
                         .digest_of = recorded_digest,
                         .context = index};
    read_checked_times(&index->commit, rows, entries->count);
    const bool may_lack_parts = index->commit.features.has_unwrapped && has_lost_rows(index);
    bool has_lost_content = false;
    for (size_t i = 0; i < entries->count; i++) {
        const content_row *content;
        const bool is_listed = find_content(index, &rows[i], &content, why) &&
                               (content == NULL || solid_index_row(index, TABLE_DIGESTS,
                                                                   rows[i].content, why) != NULL);
        if (!is_listed && !failure_is_damage(why))
            return false;
        if (is_listed && !(may_lack_parts && content != NULL && content->unwrapped != NULL))
            continue;
        rows[i].checked = 0;
        has_lost_content = true;
    }
    const solid_file *file = &self->file;
    /* After a read error the update is refused, and what could not be read may well be sound. */
    if (base->in->source->file.read_error == 0 && (has_lost_content || file->has_damaged_head ||
                                                   file->has_damaged_tail || file->has_used_copy))
        report_remark(base->in->settings.log, SEVERITY_WARNING, REMEDY_TEST,
                      "a part of it is damaged");
    return true;
}
