#include "archiver/containers/solid/reader.h"

#include "archiver/containers/solid/signers.h"
#include "archiver/ui/text.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

static bool read_newest(solid_file *file, commit *to, failure *why)
{
    return solid_file_commit_at(file, file->newest.version, &file->newest.place, to, why);
}

static bool step_back(solid_file *file, commit *at, failure *why)
{
    commit later = *at;
    const bool ok = solid_file_previous(file, &later, at, why);
    commit_free(&later);
    return ok;
}

/* A negative `asked` counts from the newest version, and 0 is that too. */
static bool find_version(solid_file *file, int64_t asked, commit *to, failure *why)
{
    const uint64_t count = file->newest.version;
    const uint64_t magnitude = asked < 0 ? -(uint64_t)asked : (uint64_t)asked;
    *to = (commit){0};
    if (magnitude > count)
        return fail(why, FAILURE_REFUSED, "there is no version %" PRId64 ": it has %" PRIu64 "%s",
                    asked, count,
                    file->newest.end < file->size ? ", and an unfinished or damaged update" : "");
    const uint64_t wanted = asked > 0 ? magnitude : asked < 0 ? count + 1 - magnitude : count;
    bool ok = read_newest(file, to, why);
    while (ok && to->version > wanted)
        ok = step_back(file, to, why);
    return ok && (to->version == wanted ||
                  fail(why, FAILURE_DAMAGED, "damaged: the commit of version %" PRIu64 " is lost",
                       wanted));
}

static bool open_index(solid_reader *self, int64_t asked, failure *why)
{
    commit version;
    const span signers = self->base.in->settings.signers;
    if (!find_version(&self->file, asked, &version, why) ||
        !check_signer(&self->file, &version, signers, why)) {
        commit_free(&version);
        return false;
    }
    self->index = &self->wanted;
    if (solid_index_open(&self->wanted, &self->file, &version, &self->decoder.decoder,
                         &self->memory, why))
        return true;
    if (!failure_is_damage(why))
        return false;
    self->index = asked == 0 ? solid_index_older(&self->wanted) : NULL;
    if (self->index == NULL)
        failure_prefix(why, self->wanted.commit.version > 1 && !self->file.salvages && asked == 0
                                ? "the newest version's index is lost, so try --salvage or --at"
                                : "the index is lost");
    return self->index != NULL && check_signer(&self->file, &self->index->commit, signers, why);
}

/* A writer holds the lock until its version is committed. */
static bool is_being_updated(const solid_reader *self)
{
    const archive_source *opened = self->base.in->source;
    const bool has_name = S_ISREG(opened->status.st_mode) && strcmp(opened->path, "-") != 0;
    const int fd = has_name ? open(opened->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC) : -1;
    struct stat now;
    if (fd < 0)
        return false;
    const bool is_busy =
        !opened->is_locked && ((flock(fd, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK) ||
                               (fstat(fd, &now) == 0 && now.st_size > opened->status.st_size));
    close(fd);
    return is_busy;
}

static bool has_troubled_ends(const solid_reader *self)
{
    const solid_file *file = &self->file;
    return file->has_damaged_head || file->has_damaged_tail || file->newest.end > file->size ||
           (file->newest.end < file->size && !is_being_updated(self));
}

/* Damage at the two ends changes which version is the newest, so it is mended before all else. */
static bool open_ends(solid_reader *self, const open_settings *settings, failure *why)
{
    solid_file *file = &self->file;
    overlay *mended = &self->recovery.mended;
    const bool is_open = solid_file_open(file, mended->base, mended->base_size, settings->salvages,
                                         settings->keys, why);
    const bool is_damaged =
        is_open ? has_troubled_ends(self) : failure_is_damage(why) || why->kind == FAILURE_SYSTEM;
    if (!is_damaged || settings->log == NULL || !recovery_run(&self->recovery))
        return is_open;
    /* An append that a power cut has torn must not get its commit, while it lacks some data. */
    if (is_open && self->recovery.has_lost_end && !settings->salvages)
        mended->size = mended->base_size;
    solid_file_close(file);
    return solid_file_open(file, &mended->source, mended->size, settings->salvages, settings->keys,
                           why);
}

static bool open_file(solid_reader *self, archive_input *in, failure *why)
{
    if (!archive_input_make_seekable(in, why))
        return false;
    const open_settings *settings = &in->settings;
    recovery_start(&self->recovery, &in->source->file.source, in->source->file.size, settings->log);
    if (!open_ends(self, settings, why))
        return false;
    /* Whoever only looks at an archive wants to know how it is, and not how it could be. */
    self->file.mender = settings->log != NULL ? &self->recovery.mender : NULL;
    self->file.trusts_only_hashes = settings->signers.size > 0;
    return open_index(self, settings->version, why);
}

archive_reader *solid_reader_open(const container *kind, archive_input *in, failure *why)
{
    solid_reader *self = calloc(1, sizeof *self);
    if (self == NULL) {
        (void)fail_memory(why);
        return NULL;
    }
    const open_settings *settings = &in->settings;
    self->base = (archive_reader){.container = kind, .in = in};
    /* A listing sets no limit, since in other formats it decodes nothing. */
    self->memory.limit = settings->allowed.memory < UINT64_MAX ? settings->allowed.memory
                                                               : resources_find(1, 0).memory;
    self->decoder = plugin_decoder_start(settings->codecs, self->memory.limit);
    if (!open_file(self, in, why)) {
        solid_reader_close(&self->base);
        return NULL;
    }
    self->base.comment = self->index->directory.comment;
    self->base.protection = protection_of(&self->index->commit);
    self->base.version_count = self->file.newest.version;
    return &self->base;
}

void solid_reader_close(archive_reader *base)
{
    solid_reader *self = (solid_reader *)base;
    solid_index_close(&self->wanted);
    solid_file_close(&self->file);
    recovery_free(&self->recovery);
    plugin_decoder_free(&self->decoder);
    buffer_free(&self->entries);
    arena_free(&self->memory.pool);
    free(self);
}

bool check_for_unfinished_update(const solid_reader *self, failure *why)
{
    const solid_file *file = &self->file;
    return file->newest.end >= file->size ||
           fail(why, FAILURE_TRUNCATED,
                "truncated or damaged: version %" PRIu64
                " is followed by %s of an update that is not whole%s",
                file->newest.version, format_size(file->size - file->newest.end).text,
                file->has_unfinished_commit ? ", of which --salvage recovers what it can" : "");
}

bool check_features_for_writing(const solid_reader *self, failure *why)
{
    return features_allow_writing(&self->file.unknown, why) &&
           features_allow_writing(&self->file.newest.unknown, why);
}

void report_ends(const solid_reader *self, report *log)
{
    const solid_file *file = &self->file;
    const uint64_t version = self->index->commit.version;
    failure why;
    if (file->has_damaged_head)
        report_warning(log, "its first bytes are damaged");
    if (self->index != &self->wanted) {
        failure_set(&why, FAILURE_DAMAGED,
                    "damaged: the index of version %" PRIu64
                    " is lost, so this is version %" PRIu64,
                    self->wanted.commit.version, version);
        report_problem(log, NULL, &why);
    }
    if (file->has_damaged_tail)
        report_warning(log, "its end is damaged or has moved; version %" PRIu64 " was found by %s",
                       file->newest.version, file->salvages ? "a search" : "the commit's copy");
    if (check_for_unfinished_update(self, &why))
        return;
    if (is_being_updated(self))
        report_note(log, "another program is adding a version; this is version %" PRIu64, version);
    else if (self->base.in->settings.version > 0)
        report_warning(log, "%s", why.text);
    else
        report_problem(log, NULL, &why);
}

bool read_commits(solid_reader *self, uint64_t first, buffer *commits, failure *why)
{
    commit at;
    bool ok = read_newest(&self->file, &at, why);
    while (ok && (ok = buffer_append(commits, &at, sizeof at, why))) {
        const commit later = at;
        at = (commit){0};
        if (later.version <= first)
            break;
        ok = solid_file_previous(&self->file, &later, &at, why);
    }
    commit_free(&at);
    commit *all = (commit *)commits->data;
    for (size_t low = 0, high = commits->size / sizeof at; low + 1 < high; low++, high--) {
        at = all[low];
        all[low] = all[high - 1];
        all[high - 1] = at;
    }
    return ok;
}

void free_commits(buffer *commits)
{
    for (size_t at = 0; at < commits->size; at += sizeof(commit))
        commit_free((commit *)(commits->data + at));
    buffer_free(commits);
}
