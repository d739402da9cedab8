#include "archiver/containers/parts.h"

#include "archiver/containers/repair_calls.h"
#include "formats/tar/spec.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

/* What a file is when it is taken by itself. */
typedef struct lone_part {
    bool is_whole;
    /* It is whole, or encrypted, and no end of another archive looks so, as a tar file's can. */
    bool is_proven;
    bool has_magic; /* it begins as some archive does */
    file_format content;
} lone_part;

static open_settings silence(const open_settings *settings)
{
    open_settings silent = *settings;
    silent.log = NULL;
    silent.salvages = false;
    silent.signers = (signer_list){0};
    silent.version = (wanted_version){0};
    return silent;
}

static lone_part examine_part(const char *path, int fd, const open_settings *settings)
{
    const open_settings silent = silence(settings);
    archive alone;
    failure why;
    const bool is_open = archive_open_alone(&alone, path, fd, &silent, &why);
    uint8_t head[TAR_BLOCK_SIZE];
    const size_t size = min_size(sizeof head, alone.source.file.size);
    failure ignored;
    lone_part part = {
        .content = alone.in.format,
        .has_magic = size > 0 && source_read(&alone.source.file.source, 0, head, size, &ignored) &&
                     sniff_format((span){head, size}) != FORMAT_UNKNOWN};
    if (is_open) {
        part.is_whole = archive_container(&alone)->reads->is_whole(alone.reader);
        part.is_proven = part.is_whole && (alone.in.compression != NULL ||
                                           container_has(archive_container(&alone), CAN_SEEK));
    } else {
        part.is_proven = why.kind == FAILURE_PASSWORD && part.has_magic;
    }
    archive_close(&alone);
    return part;
}

static lone_part examine_sibling(const volume_series *series, size_t number,
                                 const open_settings *settings)
{
    char name[PATH_MAX];
    volume_series_name(series, number, name);
    return examine_part(name, -1, settings);
}

/* An archive that merely ends the parts, as a ZIP file can, does not count. */
static bool are_one_whole(const volumes *parts, const open_settings *settings)
{
    const open_settings silent = silence(settings);
    archive joined;
    archive_facts facts = {0};
    failure why;
    const bool is_whole =
        archive_open_joined(&joined, parts->parts.items->path, parts, &silent, &why) &&
        archive_container(&joined)->reads->is_whole(joined.reader) &&
        archive_describe(&joined, &facts, &why) && facts.offset == 0;
    plugin_list_free(&facts.plugins);
    archive_close(&joined);
    return is_whole;
}

/* With -n, split(1) gives the remainder to the last part. */
static bool have_one_size(const volumes *parts)
{
    const uint64_t size = volumes_part_size(parts);
    FOR_EACH (part, &parts->parts) {
        if (part < array_last(&parts->parts) ? part->size != size && !part->is_missing
                                             : part->size > size + parts->parts.count)
            return false;
    }
    return true;
}

static bool is_split(archive_place place, const volume_series *series, size_t number,
                     const open_settings *settings)
{
    const bool is_first = number == series->first;
    const lone_part own = examine_part(place.path, place.fd, settings);
    const lone_part first = is_first ? own : examine_sibling(series, series->first, settings);
    if (first.is_whole)
        return false;
    const lone_part later = is_first ? examine_sibling(series, number + 1, settings) : own;
    if (!later.is_whole && !later.is_proven)
        return true;
    /* A later part can look whole: it is the end of a tar file, or begins just where an archive
     * does that is stored in the split one. */
    const bool may_be_tail = !later.is_proven && (is_first || first.content == later.content);
    volumes parts = {0};
    failure ignored;
    const bool belongs =
        volumes_join(&parts, series, &ignored) && have_one_size(&parts) &&
        (may_be_tail || (volumes_check_parts(&parts, &ignored) && are_one_whole(&parts, settings)));
    volumes_free(&parts);
    return belongs;
}

static open_settings without_keys(const open_settings *settings, password *none)
{
    *none = (password){.was_fetched = true, .is_confirmed = true, .outcome.kind = FAILURE_PASSWORD};
    open_settings keyless = *settings;
    keyless.secret = none;
    keyless.keys = NULL;
    return keyless;
}

parts_found find_part_for_name(const char *path, const open_settings *settings, char part[PATH_MAX])
{
    if (strcmp(path, "-") == 0 || access(path, F_OK) == 0 || errno != ENOENT)
        return NO_PARTS;
    const volume_series series = volume_series_numbered(path);
    size_t number = series.first;
    if (!volume_series_find(&series, &number))
        return NO_PARTS;
    volume_series_name(&series, number, part);
    size_t next = number + 1;
    if (number == series.first && !volume_series_find(&series, &next))
        return ONE_PART;
    password none;
    const open_settings keyless = without_keys(settings, &none);
    return is_split((archive_place){.path = part, .fd = -1}, &series, number, &keyless)
               ? SEVERAL_PARTS
               : NO_PARTS;
}

bool begins_split_archive(const volume_series *series, const open_settings *settings)
{
    password none;
    const open_settings keyless = without_keys(settings, &none);
    const lone_part first = examine_sibling(series, series->first, &keyless);
    return first.has_magic && !first.is_whole &&
           !examine_sibling(series, series->first + 1, &keyless).is_proven;
}

bool is_last_spanned_part(const char *path, const volume_series *series,
                          const open_settings *settings)
{
    password none;
    const open_settings keyless = without_keys(settings, &none);
    return begins_split_archive(series, settings) && !examine_part(path, -1, &keyless).is_whole;
}

/* "x.z01" stands for "x.zip", which is the last part and has the directory. */
static bool find_last_part(archive *opened, archive_place *place, const open_settings *settings,
                           failure *why)
{
    char *const last = opened->other_part;
    if (!volume_series_name_last(place->path, last) || access(place->path, F_OK) != 0 ||
        examine_part(place->path, place->fd, settings).is_whole)
        return true;
    if (access(last, F_OK) != 0 || examine_part(last, -1, settings).is_whole)
        return settings->salvages ||
               fail(why, FAILURE_DAMAGED, "a part of this split archive is missing: %s", last);
    *place = (archive_place){.path = last, .fd = -1};
    return true;
}

void warn_of_lost_parts(const volumes *file, report *log)
{
    size_t named = 0;
    FOR_EACH (part, &file->parts) {
        const bool is_short =
            part < array_last(&file->parts) && part->size < part[1].start - part->start;
        if ((part->is_missing || is_short) && named++ < REPEATS_NAMED)
            report_warning(log, "a part of this split archive is %s: %s",
                           part->is_missing   ? "missing"
                           : part->is_foreign ? "not the right one"
                                              : "cut short",
                           part->path);
    }
    if (named > REPEATS_NAMED)
        report_warning(log, "and so are %zu more", named - REPEATS_NAMED);
}

/* A file that has a number beyond the end of a whole archive is none of its parts. */
static void drop_strays(archive_source *from, const open_settings *settings)
{
    volumes leading = from->file;
    leading.parts.count = volumes_first_gap(&from->file);
    if (leading.parts.count == 0 || leading.parts.count == from->file.parts.count)
        return;
    leading.size = leading.parts.items[leading.parts.count].start;
    if (are_one_whole(&leading, settings))
        volumes_keep_parts(&from->file, leading.parts.count);
}

static bool join_parts(archive_source *from, const volume_series *series, size_t index,
                       const open_settings *settings, failure *why)
{
    volumes *file = &from->file;
    volume_series_name_whole(series, from->name);
    if (!volumes_join(file, series, why))
        return false;
    const size_t found = file->parts.count;
    const bool may_lack_parts = find_repair_calls()->lay_out_parts(file);
    if (!may_lack_parts)
        drop_strays(from, settings);
    if (index >= file->parts.count)
        return fail(why, FAILURE_NOT_ARCHIVE, "it is no part of the archive that ends with %s",
                    file->parts.count > 0 ? array_last(&file->parts)->path : from->name);
    if (!may_lack_parts && !settings->salvages && !volumes_check_parts(file, why))
        return false;
    if (settings->log != NULL && file->parts.count < found)
        report_warning(settings->log,
                       "it ends with %s, so the files with higher numbers were not read",
                       array_last(&file->parts)->path);
    if (settings->log != NULL)
        warn_of_lost_parts(file, settings->log);
    return true;
}

static bool open_whole_source(archive *opened, archive_place place, const open_settings *settings,
                              failure *why)
{
    const parts_found found =
        place.fd < 0 ? find_part_for_name(place.path, settings, opened->other_part) : NO_PARTS;
    if (found == ONE_PART && settings->log != NULL)
        report_warning(settings->log, "there is no such file, so %s is read", opened->other_part);
    if (found != NO_PARTS)
        place.path = opened->other_part;
    else if (!find_last_part(opened, &place, settings, why))
        return false;
    if (!archive_source_open(&opened->source, place.path, place.fd, why))
        return false;
    if (place.may_be_reread)
        archive_source_record(&opened->source);
    volume_series series;
    size_t number;
    return !opened->source.can_seek || !volume_series_of(place.path, &series, &number) ||
           !is_split(place, &series, number, settings) ||
           join_parts(&opened->source, &series, number - series.first, settings, why);
}

bool archive_open(archive *opened, archive_place place, const open_settings *settings, failure *why)
{
    *opened = (archive){0};
    if (!open_whole_source(opened, place, settings, why))
        return false;
    if (archive_open_reader(opened, settings, why))
        return true;
    failure suspicion;
    if (!failure_is_damage(why) || !volumes_blame_part(&opened->source.file, &suspicion))
        return false;
    if (why->kind == FAILURE_TRUNCATED)
        *why = suspicion;
    else if (settings->log != NULL && strcmp(why->text, suspicion.text) != 0)
        report_warning(settings->log, "%s", suspicion.text);
    return false;
}
