#include "archiver/containers/pleat/read/reader.h"

#include "archiver/containers/pleat/protect/signers.h"
#include "archiver/names/numbers.h"
#include "formats/pleat/open.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/file.h>

static bool open_index(solid_reader *self, const wanted_version *asked, failure *why)
{
    commit version;
    const signer_list signers = self->base.in->settings.signers;
    if (!find_commit(&self->file, asked, &version, why) ||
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
    const bool takes_older = self->file.salvages || self->base.in->settings.wants_all_versions;
    self->index = asked->text == NULL && takes_older ? solid_index_older(&self->wanted) : NULL;
    if (self->index != NULL)
        return check_signer(&self->file, &self->index->commit, signers, why);
    if (self->wanted.commit.version > 1 && !self->file.salvages && asked->text == NULL)
        return fail_with_remedy(why, why->kind, REMEDY_SALVAGE_OR_OLDER,
                                "the newest version's index is lost: %s", why->text);
    failure_prefix(why, "the index is lost");
    return false;
}

/* A writer holds the lock until its version is committed or taken back, and by then the file has
 * changed. Standard input is not locked, since its own descriptor may hold the lock. */
static bool meets_writer(const archive_source *opened)
{
    if (opened->is_locked || !S_ISREG(opened->status.st_mode))
        return false;
    if (strcmp(opened->path, "-") != 0) {
        if (flock(opened->fd, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK)
            return true;
        flock(opened->fd, LOCK_UN);
    }
    struct stat now;
    return fstat(opened->fd, &now) == 0 && now.st_size != opened->status.st_size;
}

static bool has_troubled_tail(const solid_file *file)
{
    return file->has_damaged_tail || file->newest.end != file->size;
}

static bool reopen(solid_reader *self, source *from, uint64_t size, open_mode mode, failure *why)
{
    solid_file_close(&self->file);
    return solid_file_open(&self->file, from, size, mode, self->base.in->settings.keys, why);
}

/* All later reads, those for parity too, end with the last version that is committed. */
static bool open_beside_writer(solid_reader *self, open_mode mode, failure *why)
{
    overlay *whole = &self->recovery.mended;
    if (!reopen(self, whole->base, whole->base_size, OPEN_BESIDE_WRITER, why))
        return false;
    self->is_being_updated = self->file.newest.end < whole->base_size;
    whole->size = whole->base_size = self->file.newest.end;
    return reopen(self, whole->base, whole->base_size, mode, why);
}

/* Damage at the two ends changes which version is the newest, so it is mended before all else. */
static bool open_ends(solid_reader *self, const open_settings *settings, failure *why)
{
    solid_file *file = &self->file;
    overlay *mended = &self->recovery.mended;
    const open_mode mode = settings->salvages ? OPEN_SALVAGE : OPEN_USUAL;
    bool is_open = reopen(self, mended->base, mended->base_size, mode, why);
    if (is_open && has_troubled_tail(file) && meets_writer(self->base.in->source))
        is_open = open_beside_writer(self, mode, why);
    const bool is_damaged = is_open ? file->has_damaged_head || has_troubled_tail(file)
                                    : failure_is_damage(why) || why->kind == FAILURE_SYSTEM;
    if (!is_damaged || settings->log == NULL || !recovery_run(&self->recovery))
        return is_open;
    /* An append that a power cut has torn must not get its commit, while it lacks some data. */
    if (is_open && self->recovery.has_lost_end && !settings->salvages)
        mended->size = mended->base_size;
    return reopen(self, &mended->source, mended->size, mode, why);
}

static bool open_file(solid_reader *self, archive_input *in, failure *why)
{
    if (!archive_input_make_seekable(in, why))
        return false;
    const open_settings *settings = &in->settings;
    recovery_start(&self->recovery, &in->source->file.source, in->source->file.size, settings->log);
    if (!open_ends(self, settings, why)) {
        /* What could not be read may well be sound. */
        if (failure_is_damage(why))
            volumes_check_reads(&in->source->file, why);
        return false;
    }
    /* Whoever only looks at an archive wants to know how it is, and not how it could be. */
    self->file.mender = settings->log != NULL ? &self->recovery.mender : NULL;
    self->file.trusts_only_hashes = settings->signers.count > 0;
    return open_index(self, &settings->version, why);
}

archive_reader *solid_reader_open(archive_input *in, failure *why)
{
    solid_reader *self = NEW(solid_reader, why);
    if (self == NULL)
        return NULL;
    const open_settings *settings = &in->settings;
    self->base = (archive_reader){.in = in};
    /* A listing sets no limits, since in other formats it decodes nothing. */
    const resources allowed =
        settings->allowed.memory < UINT64_MAX ? settings->allowed : resources_find(0, 0);
    self->memory.limit = allowed.memory;
    self->threads = allowed.threads;
    self->decoder = plugin_decoder_start(settings->codecs, self->memory.limit);
    if (!open_file(self, in, why)) {
        solid_reader_close(&self->base);
        return NULL;
    }
    self->base.comment = self->index->directory.comment;
    self->base.preferences = self->index->directory.preferences;
    self->base.version_time = self->index->commit.summary.time;
    self->base.protection = protection_of(&self->index->commit);
    self->base.hides_names = self->base.protection.is_encrypted;
    return &self->base;
}

void solid_reader_close(archive_reader *base)
{
    solid_reader *self = (solid_reader *)base;
    solid_index_close(&self->wanted);
    solid_file_close(&self->file);
    recovery_free(&self->recovery);
    plugin_decoder_free(&self->decoder);
    array_free(&self->entries);
    arena_free(&self->memory.pool);
    free(self);
}

bool check_for_unfinished_update(const solid_reader *self, failure *why)
{
    const solid_file *file = &self->file;
    if (file->newest.end >= file->size)
        return true;
    if (!volumes_check_reads(&self->base.in->source->file, why)) {
        failure_prefix(why, "its newest versions may be missing");
        return false;
    }
    const remedy advised = file->has_moved_versions      ? REMEDY_REPAIR_OR_SALVAGE
                           : file->has_unfinished_commit ? REMEDY_SALVAGE
                                                         : REMEDY_NONE;
    return fail_with_remedy(why, FAILURE_TRUNCATED, advised,
                            "truncated or damaged: version %" PRIu64
                            " is followed by %s of an update that is not whole%s",
                            file->newest.version, format_size(file->size - file->newest.end).text,
                            file->has_moved_versions ? ", since bytes were lost or added" : "");
}

bool check_for_writing(const solid_reader *self, failure *why)
{
    return features_allow_writing(&self->file.unknown, why) &&
           features_allow_writing(&self->file.newest.unknown, why) &&
           (!self->file.has_moved_versions ||
            fail_with_remedy(why, FAILURE_DAMAGED, REMEDY_REPAIR,
                             "left alone: bytes were lost or added after version %" PRIu64
                             ", and the later ones may yet be brought back",
                             self->file.newest.version));
}

void report_padding(const solid_file *file, report *log)
{
    if (file->padding > 0)
        report_warning(log, "%s of zeros after version %" PRIu64 " are taken for padding",
                       format_size(file->padding).text, file->newest.version);
}

void report_ends(const solid_reader *self, report *log)
{
    const solid_file *file = &self->file;
    const uint64_t version = self->index->commit.version;
    failure why;
    if (file->has_damaged_head)
        report_warning(log, "its first bytes are damaged");
    if (self->index != &self->wanted && !self->base.in->settings.wants_all_versions) {
        failure_set(&why, FAILURE_DAMAGED,
                    "damaged: the index of version %" PRIu64
                    " is lost, so this is version %" PRIu64,
                    self->wanted.commit.version, version);
        report_problem(log, NULL, &why);
    }
    if (file->has_damaged_tail)
        report_remark(log, SEVERITY_WARNING, file->salvages ? REMEDY_NONE : REMEDY_RESTORE_END,
                      "its end is damaged or has moved; version %" PRIu64 " was found by %s",
                      file->newest.version, file->salvages ? "a search" : "the commit's copy");
    report_padding(file, log);
    if (self->is_being_updated)
        report_note(log, "another program is adding a version; this is version %" PRIu64, version);
    if (check_for_unfinished_update(self, &why))
        return;
    /* A date, a label or a count from the end may have meant the version that is not whole. */
    const wanted_version *asked = &self->base.in->settings.version;
    if (asked->number > 0 ||
        (asked->text != NULL && asked->number == 0 && version < file->newest.version))
        report_remark(log, SEVERITY_WARNING, why.remedy, "%s", why.text);
    else
        report_problem(log, NULL, &why);
}

void report_use_of_copy(const solid_reader *self, report *log)
{
    if (self->file.has_used_copy)
        report_warning(log, "a part of its index was unreadable, so its copy was used");
}
