#include "archiver/containers/pleat/write/file_packer.h"

#include "archiver/write/disk.h"

#include <unistd.h>

/* A regular file while it is being read. */
typedef struct streamed_file {
    queued_file *queued;
    int fd; /* -1 unless the file is open */
    loaded_file state;
    solid_entry row;
    intake_writer *writer;
    /* What is left to read: the rest of the current data region, and the regions after it. */
    data_region current;
    const data_region *later;
    size_t later_count;
} streamed_file;

void file_packer_start(file_packer *self, version_draft *draft, intake *entries)
{
    const pack_settings *settings = entries->dedup->store->settings;
    *self = (file_packer){.settings = settings,
                          .draft = draft,
                          .entries = entries,
                          .metadata = {.wanted = pack_metadata_wanted(settings)}};
}

void file_packer_free(file_packer *self)
{
    metadata_reader_free(&self->metadata);
    buffer_free(&self->bytes);
    for (size_t i = 0; i < COUNT_OF(self->writers); i++)
        intake_writer_free(&self->writers[i]);
}

static bool has_failed(const loaded_file *state)
{
    return state->error.kind != FAILURE_NONE;
}

/* Fails a file that changed while it was read, if it has an old entry. Call before storing it. */
static void prefer_old_to_torn(const queued_file *queued, loaded_file *state)
{
    if (queued->old != NULL && !has_failed(state) && disk_change_keeps_old(&state->remark))
        state->error = state->remark;
}

static bool describe(const file_packer *self, const disk_file *file, const loaded_file *state,
                     solid_entry *row, failure *why)
{
    entry described = disk_file_entry(file);
    described.metadata = &state->fields;
    return draft_describe(self->draft, self->settings, &described,
                          S_ISREG(file->mode) ? (span){0} : state->bytes, row, why);
}

/* Puts the row into the draft unless the file has failed, and reports the outcome. */
static bool finish_file(const file_packer *self, queued_file *queued, const loaded_file *state,
                        const solid_entry *row, failure *why)
{
    if (state->error.kind == FAILURE_NO_MEMORY)
        return fail_memory(why);
    queued->is_current = !has_failed(state);
    if (queued->is_current)
        self->draft->rows.items[queued->row] = *row;
    report_queued_file(self->settings->log, self->draft, queued,
                       has_failed(state) ? &state->error : &state->remark);
    return true;
}

bool pack_loaded_file(file_packer *self, queued_file *queued, loaded_file *loaded, failure *why)
{
    const disk_file *file = queued->file;
    solid_entry row = {0};
    prefer_old_to_torn(queued, loaded);
    if (has_failed(loaded))
        return finish_file(self, queued, loaded, &row, why);
    if (!describe(self, file, loaded, &row, why))
        return false;
    if (S_ISREG(file->mode)) {
        row.entry.size = loaded->bytes.size;
        if (!intake_whole(self->entries, context_of_entry(self->entries, file->name), loaded->bytes,
                          loaded->digest, &row.content, why))
            return false;
    } else {
        report_advance(self->settings->log, file->size);
    }
    return finish_file(self, queued, loaded, &row, why);
}

/* A failure to open the file goes to `into->state.error`. Otherwise the caller must close it. */
static bool open_streamed(file_packer *self, queued_file *queued, intake_writer *writer,
                          streamed_file *into, failure *why)
{
    const disk_file *file = queued->file;
    *into = (streamed_file){.queued = queued, .writer = writer, .current = {0, file->size}};
    if ((into->fd = disk_open(self->settings, file, &into->state.error)) < 0)
        return true;
    arena pool = {0};
    load_metadata(self->settings, &self->metadata, file, into->fd, &pool, &into->state);
    const bool ok = describe(self, file, &into->state, &into->row, why);
    arena_free(&pool);
    if (ok && entry_is_sparse(&into->row.entry)) {
        into->current.size = 0;
        into->later = into->row.entry.metadata->regions;
        into->later_count = into->row.entry.metadata->region_count;
    }
    return ok && intake_begin(self->entries, writer, context_of_entry(self->entries, file->name),
                              into->current.size > 0 ? file->size : SIZE_UNKNOWN, why);
}

static bool has_more(const streamed_file *file)
{
    return !has_failed(&file->state) && (file->current.size > 0 || file->later_count > 0);
}

/* Reads the next data that begins before the offset `end`. */
static bool read_until(file_packer *self, streamed_file *file, uint64_t end, failure *why)
{
    data_region *current = &file->current;
    while (has_more(file) && current->offset < end) {
        if (current->size == 0) {
            *current = *file->later++;
            file->later_count--;
            continue;
        }
        const size_t size = min_size(SEGMENT_SIZE, current->size);
        sink *to = &file->writer->sink;
        if (disk_read_piece(file->fd, current->offset, size, &self->bytes, &file->state.error) &&
            !to->write(to, self->bytes.data, size, why))
            return false;
        *current = (data_region){current->offset + size, current->size - size};
    }
    return true;
}

static bool finish_streamed(file_packer *self, streamed_file *file, failure *why)
{
    const disk_file *found = file->queued->file;
    if (!read_until(self, file, UINT64_MAX, why))
        return false;
    if (!has_failed(&file->state)) {
        report_advance(self->settings->log, found->size - file->writer->size);
        disk_note_change(file->fd, found, found->size, &file->state.remark);
        prefer_old_to_torn(file->queued, &file->state);
        if (!has_failed(&file->state) && file->row.content == NO_CONTENT &&
            !intake_end(file->writer, &file->row.content, why))
            return false;
    }
    return finish_file(self, file->queued, &file->state, &file->row, why);
}

static void close_streamed(streamed_file *file)
{
    if (file->fd >= 0)
        close(file->fd);
    file->fd = -1;
}

/* To unwrap a file takes far longer than to hash it. So one that would be cut before its end is
 * read once ahead, and if the archive has its content, there is nothing left to read. */
static bool look_for_content(file_packer *self, streamed_file *file, failure *why)
{
    const uint64_t size = file->current.size;
    failure ignored;
    if (file->fd < 0 || size <= PLEAT_HEAD_SIZE ||
        !disk_read_piece(file->fd, 0, PLEAT_HEAD_SIZE, &self->bytes, &ignored) ||
        !intake_cuts_early(self->entries, file->writer->progress.file, span_of_buffer(&self->bytes),
                           size))
        return true;
    digest_state state;
    uint8_t digest[DIGEST_SIZE];
    digest_start(&state);
    for (uint64_t at = 0; at < size; at += self->bytes.size) {
        if (!disk_read_piece(file->fd, at, min_size(SEGMENT_SIZE, size - at), &self->bytes,
                             &file->state.error))
            return true;
        digest_update(&state, self->bytes.data, self->bytes.size);
    }
    digest_finish(&state, digest);
    if (!known_find_content(&self->entries->dedup->known, digest, MAX_HEIGHT, &file->row.content,
                            why))
        return false;
    file->current.size = file->row.content == NO_CONTENT ? size : 0;
    return true;
}

static bool pack_alone(file_packer *self, queued_file *queued, failure *why)
{
    streamed_file file;
    const bool ok = open_streamed(self, queued, &self->writers[0], &file, why) &&
                    look_for_content(self, &file, why) && finish_streamed(self, &file, why);
    close_streamed(&file);
    return ok;
}

static bool take_ordinary_route(intake_writer *writer, failure *why)
{
    intake_leave_wrapped(writer);
    return dedup_take_ordinary_route(&writer->plain, why);
}

/* A member is finished with its last segment, so that its end lies near similar parts of others. */
static bool read_interleaved(file_packer *self, const file_group *group, streamed_file *files,
                             failure *why)
{
    uint64_t ends[GROUP_MAX_MEMBERS] = {0};
    for (size_t step = 0; step < group->schedule.size; step++) {
        streamed_file *file = &files[group->schedule.data[step]];
        const uint64_t end = ends[group->schedule.data[step]] += SEGMENT_SIZE;
        if (file->fd >= 0 && !(end < file->queued->file->size ? read_until(self, file, end, why)
                                                              : finish_streamed(self, file, why)))
            return false;
    }
    return true;
}

bool pack_file_group(file_packer *self, const file_group *group, failure *why)
{
    if (group->member_count == 1)
        return pack_alone(self, group->members[0], why);
    streamed_file files[GROUP_MAX_MEMBERS];
    unsigned count = 0;
    bool ok = true;
    for (; ok && count < group->member_count; count++)
        ok =
            open_streamed(self, group->members[count], &self->writers[count], &files[count], why) &&
            (files[count].fd < 0 || take_ordinary_route(&self->writers[count], why));
    ok = ok && read_interleaved(self, group, files, why);
    bool was_open[GROUP_MAX_MEMBERS];
    for (unsigned i = 0; i < count; i++) {
        was_open[i] = files[i].fd >= 0;
        close_streamed(&files[i]);
    }
    /* A member may have failed to open only because the others took the last descriptors. */
    for (unsigned i = 0; ok && i < count; i++)
        ok = was_open[i] || pack_alone(self, group->members[i], why);
    return ok;
}
