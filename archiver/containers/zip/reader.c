#include "archiver/containers/zip/reader.h"

#include "archiver/read/input/legacy_names.h"

#include <inttypes.h>
#include <stdlib.h>

static bool is_about_the_bytes(const failure *why)
{
    return failure_is_damage(why) || why->kind == FAILURE_NOT_ARCHIVE;
}

/* Walks the local headers where the directory is lost, or where it misses entries that they give,
 * as it does after bytes were lost or added in the middle. */
static bool salvage(zip_archive *self, bool has_directory, failure *why)
{
    archive_source *from = self->base.in->source;
    const size_t reachable = has_directory ? zip_count_reachable(&self->zip) : 0;
    if (has_directory ? reachable == self->zip.count : !is_about_the_bytes(why))
        return has_directory;
    zip_reader scanned = {0};
    const bool has_scanned =
        (has_directory || volumes_join_surviving(&from->file, from->path, why)) &&
        zip_salvage(&scanned, &from->file, &self->names, why);
    if (!has_scanned || scanned.count <= reachable) {
        zip_close(&scanned);
        return has_directory && (has_scanned || is_about_the_bytes(why));
    }
    zip_close(&self->zip);
    self->zip = scanned;
    /* What lay beyond the damage is unknown, so this is never a full success. */
    failure loss;
    failure_set(&loss, FAILURE_DAMAGED,
                "the directory is lost or wrong; salvaging the %zu entries that were found",
                scanned.count);
    report_problem(self->base.in->settings.log, NULL, &loss);
    return true;
}

/* A ZIP file that another format's self-extractor merely holds is not the archive. */
static bool is_outermost(zip_archive *self, failure *why)
{
    sfx_payload outer = {SFX_NONE, 0};
    return (self->base.in->format == FORMAT_ZIP ||
            archive_input_find_payload(self->base.in, self->zip.data_start, &outer, why)) &&
           (outer.kind == SFX_NONE ||
            fail(why, FAILURE_NOT_ARCHIVE, "the ZIP file lies inside another archive"));
}

static uint64_t trailing_size(const zip_reader *zip)
{
    return zip->end > 0 ? zip->file->size - zip->end : 0;
}

/* With other data on both sides, it is probably part of a file whose format pleat does not know. */
static bool is_embedded(const zip_archive *self)
{
    return self->base.in->format != FORMAT_ZIP && trailing_size(&self->zip) > 0;
}

static void tell_of_guesses(const zip_archive *self, report *log)
{
    legacy_names_report(&self->names, log);
    if (is_embedded(self) && self->zip.is_shifted)
        report_warning(log,
                       "this is a ZIP file inside other data, which was not read: %" PRIu64
                       " bytes before it and %" PRIu64 " after",
                       self->zip.data_start, trailing_size(&self->zip));
}

static bool read_directory(zip_archive *self, failure *why)
{
    archive_input *in = self->base.in;
    const open_settings *settings = &in->settings;
    /* Only the directory at the end has the modes, the digests and the true list of entries. */
    if (!legacy_names_start(&self->names, settings, why) || !archive_input_make_seekable(in, why))
        return false;
    const bool may_join = strcmp(in->source->path, "-") != 0 && settings->log != NULL;
    const bool has_directory = zip_open(&self->zip, &in->source->file,
                                        may_join ? in->source->path : NULL, &self->names, why);
    if ((has_directory && !is_outermost(self, why)) ||
        !(settings->salvages ? salvage(self, has_directory, why) : has_directory))
        return false;
    self->base.comment = (span){self->zip.comment.data, self->zip.comment.size};
    if (settings->log != NULL)
        tell_of_guesses(self, settings->log);
    return true;
}

archive_reader *zip_archive_open(archive_input *in, failure *why)
{
    zip_archive *self = NEW(zip_archive, why);
    if (self == NULL)
        return NULL;
    self->base = (archive_reader){.in = in};
    if (read_directory(self, why))
        return &self->base;
    zip_archive_close(&self->base);
    return NULL;
}

/* A part of a split archive can hold a whole stored ZIP file, but hardly at its start or end. */
bool zip_archive_is_whole(archive_reader *base)
{
    const zip_archive *self = (zip_archive *)base;
    return !self->zip.is_shifted || trailing_size(&self->zip) == 0;
}

static span stored_name(const entry *of)
{
    zip_header header;
    zip_parse_central(((const zip_entry *)of)->record, &header);
    span name = header.name;
    name.size -= name.size > 0 && name.data[name.size - 1] == '/';
    return name;
}

bool zip_archive_read_catalog(archive_reader *base, bool for_comparison, catalog *entries,
                              failure *why)
{
    (void)for_comparison;
    const zip_archive *self = (zip_archive *)base;
    if (is_embedded(self))
        return fail_with_remedy(why, FAILURE_REFUSED, REMEDY_CONVERT,
                                "a change would damage the file that this ZIP file lies in");
    *entries = (catalog){self->zip.entries, sizeof *self->zip.entries, self->zip.count,
                         .stored_name = stored_name};
    return true;
}

void zip_archive_close(archive_reader *base)
{
    zip_archive *self = (zip_archive *)base;
    zip_close(&self->zip);
    name_decoder_free(&self->names);
    free(self);
}
