/* Writes one version: the first of a new archive, or a further one at the end of an old. */
#include "archiver/containers/pleat/calls.h"
#include "archiver/containers/pleat/read/reader.h"
#include "archiver/containers/pleat/unwrap/content_store.h"
#include "archiver/containers/pleat/write/disk_files.h"
#include "archiver/containers/pleat/write/levels.h"
#include "formats/pleat/checked_times.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct solid_writer {
    archive_writer base;
    const pack_settings *settings;
    content_streams streams;
    version_store store;
    content_store contents;
    version_draft draft;
    ARRAY(queued_file) queue;
    name_table by_name; /* from a name to its row in the draft, to find a hard link's target */
    /* The entry that is being written, between open_content() and close_content(). */
    solid_entry open;
    intake_writer content;
} solid_writer;

static void free_writer(archive_writer *base)
{
    solid_writer *self = (solid_writer *)base;
    content_store_free(&self->contents);
    store_free(&self->store);
    intake_writer_free(&self->content);
    streams_free(&self->streams);
    draft_free(&self->draft);
    array_free(&self->queue);
    name_table_free(&self->by_name);
    free(self);
}

static archive_writer *start(const pack_settings *settings, archive_reader *old, output *out,
                             failure *why)
{
    solid_writer *self = NEW(solid_writer, why);
    if (self == NULL)
        return NULL;
    self->base.can_link = true;
    self->settings = settings;
    solid_index *base = old != NULL ? ((solid_reader *)old)->index : NULL;
    memory_need need;
    if (streams_start(&self->streams, settings, defaults_for_content(settings->request->level),
                      why) &&
        streams_need(&self->streams, &need, why) &&
        store_start(&self->store, settings, base, out, need, why)) {
        content_store_start(&self->contents, &self->store, &self->streams);
        return &self->base;
    }
    free_writer(&self->base);
    return NULL;
}

static bool inherit(archive_writer *base, archive_reader *from, archive_protection *has,
                    failure *why)
{
    version_store *store = &((solid_writer *)base)->store;
    if (!store_inherit(store, ((solid_reader *)from)->index, why))
        return false;
    has->is_encrypted = store->protection.chosen.key != NULL;
    has->recovery_percent = store->protection.chosen.recovery_percent;
    return true;
}

static bool enqueue(solid_writer *self, const disk_file *file, const entry *old, bool is_current,
                    failure *why)
{
    const queued_file queued = {file, (const solid_entry *)old, (uint32_t)self->draft.rows.count,
                                is_current};
    return draft_add(&self->draft, old != NULL ? queued.old : &(solid_entry){0}, why) &&
           (file == NULL || array_push(&self->queue, queued, why));
}

static bool add_file(archive_writer *base, const disk_file *file, const entry *replaces,
                     failure *why)
{
    solid_writer *self = (solid_writer *)base;
    store_seed_id(&self->store, file->name, strlen(file->name));
    return enqueue(self, file, replaces, false, why);
}

static bool keep(archive_writer *base, const entry *kept, const disk_file *file, failure *why)
{
    solid_writer *self = (solid_writer *)base;
    report_advance(self->settings->log, kept->size);
    report_event(self->settings->log, ENTRY_CARRIED_OVER, kept);
    return enqueue(self, file, kept, true, why);
}

static bool add_row(solid_writer *self, const solid_entry *row, failure *why)
{
    const entry *named = &row->entry;
    report_entry(self->settings->log, named, &(failure){0});
    /* A folder sorts apart from a file of its name, so the draft would keep both. */
    const uint32_t *earlier = name_table_find(&self->by_name, named->name, named->name_length);
    if (earlier != NULL)
        self->draft.rows.items[*earlier].entry.name = NULL;
    return name_table_set(&self->by_name, named->name, named->name_length,
                          (uint32_t)self->draft.rows.count, why) &&
           draft_add(&self->draft, row, why);
}

static bool leave_out(solid_writer *self, const entry *described, const char *reason)
{
    failure outcome;
    failure_set(&outcome, FAILURE_REFUSED, "left out: %s", reason);
    report_entry(self->settings->log, described, &outcome);
    return true;
}

static bool add_hard_link(solid_writer *self, const entry *link, failure *why)
{
    const uint32_t *found =
        name_table_find(&self->by_name, link->link_target, strlen(link->link_target));
    solid_entry *target = found != NULL ? &self->draft.rows.items[*found] : NULL;
    if (target == NULL || target->entry.type == ENTRY_DIRECTORY)
        return leave_out(self, link, "it is a hard link to a file that is not in the archive");
    /* The group is named after the row, since a later entry may take over the target's name. */
    char group[16];
    snprintf(group, sizeof group, "%" PRIu32, *found);
    if (target->link_group == NULL &&
        (target->link_group = arena_text(&self->draft.pool, group, strlen(group), why)) == NULL)
        return false;
    solid_entry row = *target;
    row.entry.name = link->name;
    row.entry.name_length = link->name_length;
    return add_row(self, &row, why);
}

static bool add_content(archive_writer *base, const entry *described, span content, failure *why)
{
    solid_writer *self = (solid_writer *)base;
    if (described->type == ENTRY_HARDLINK)
        return add_hard_link(self, described, why);
    if (described->type == ENTRY_SYMLINK && content.size > 0 &&
        memchr(content.data, '\0', content.size) != NULL)
        return leave_out(self, described, "the link's target has a NUL byte");
    intake *entries = self->contents.intakes;
    solid_entry row;
    store_seed_id(&self->store, described->name, described->name_length);
    if (!draft_describe(&self->draft, self->settings, described, content, &row, why))
        return false;
    if (described->type == ENTRY_FILE && !entry_is_sparse(described))
        row.entry.size = content.size;
    return (described->type != ENTRY_FILE ||
            intake_whole(entries, context_of_entry(entries, described->name), content, NULL,
                         &row.content, why)) &&
           add_row(self, &row, why);
}

static sink *open_content(archive_writer *base, const entry *described, failure *why)
{
    solid_writer *self = (solid_writer *)base;
    store_seed_id(&self->store, described->name, described->name_length);
    intake *entries = self->contents.intakes;
    if (!intake_begin(entries, &self->content, context_of_entry(entries, described->name),
                      entry_is_sparse(described) ? SIZE_UNKNOWN : described->size, why) ||
        !draft_describe(&self->draft, self->settings, described, (span){0}, &self->open, why))
        return NULL;
    if (described->type != ENTRY_FILE)
        intake_leave_wrapped(&self->content);
    return &self->content.sink;
}

static bool close_content(archive_writer *base, bool is_sound, failure *why)
{
    solid_writer *self = (solid_writer *)base;
    entry *described = &self->open.entry;
    if (!is_sound)
        return true;
    /* Only regular files have much content, so all of this entry's is still in the window. */
    if (described->type != ENTRY_FILE)
        return self->content.size <= SMALL_CONTENT
                   ? add_content(base, described, span_of_buffer(&self->content.plain.window), why)
                   : leave_out(self, described, "it is no file, and yet has that much content");
    if (!entry_is_sparse(described))
        described->size = self->content.size;
    return intake_end(&self->content, &self->open.content, why) && add_row(self, &self->open, why);
}

static version_summary start_summary(const pack_settings *settings)
{
    if (settings->mark.has_date || settings->is_reproducible)
        return (version_summary){.time = settings->mark.has_date ? settings->mark.date
                                                                 : settings->latest_time};
    return (version_summary){.time = settings->started.tv_sec,
                             .time_nanoseconds = (uint32_t)settings->started.tv_nsec};
}

/* A row that describes its file as it is now has been compared with it in this run. A reproducible
 * archive must not tell when that was. */
static void mark_checked(solid_writer *self)
{
    const pack_settings *settings = self->settings;
    FOR_EACH (queued, &self->queue) {
        if (queued->is_current)
            self->draft.rows.items[queued->row].checked = nanoseconds_of(settings->started);
    }
    const int64_t fixed = checked_time_of(&(version_summary){.time = settings->latest_time});
    for (size_t i = 0; settings->is_reproducible && i < self->draft.rows.count; i++)
        self->draft.rows.items[i].checked = fixed;
}

static bool finish(archive_writer *base, span comment, write_totals *totals, failure *why)
{
    solid_writer *self = (solid_writer *)base;
    const pack_settings *settings = self->settings;
    version_store *store = &self->store;
    snapshot version = {.comment = comment, .preferences = settings->preferences};
    version_summary summary = start_summary(settings);
    *totals = (write_totals){.needs = &store->needs};
    if (!pack_queued_files(self->queue.items, self->queue.count, &self->draft,
                           self->contents.intakes, why))
        return false;
    mark_checked(self);
    if (!content_store_flush(&self->contents, why) ||
        !draft_finish(&self->draft, &version, &summary, why) ||
        !(settings->protection.has_changed || mark_is_set(&settings->mark) ||
          index_builder_has_snapshot(&store->index, &version, &totals->is_unchanged, why)) ||
        !(totals->is_unchanged ||
          store_commit(store, &version, &summary, &settings->mark.label, why)) ||
        !output_flush(store->layout.out, why))
        return false;
    totals->entries = version.count;
    totals->archive_size = store->layout.out->position;
    totals->version = store->layout.next.version - 1;
    name_table_free(&self->by_name);
    draft_free(&self->draft);
    self->draft = (version_draft){0};
    self->queue.count = 0;
    return true;
}

static void confirm(archive_writer *base)
{
    append_confirm(&((solid_writer *)base)->store.append);
}

const writer_calls solid_writer_calls = {
    .start = start,
    .add_file = add_file,
    .keep = keep,
    .inherit = inherit,
    .add_content = add_content,
    .open_content = open_content,
    .close_content = close_content,
    .finish = finish,
    .confirm = confirm,
    .free = free_writer,
};
