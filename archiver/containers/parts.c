#include "archiver/containers/parts.h"

#include "archiver/containers/repair_calls.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

/* What a file is when it is taken by itself. */
typedef struct lone_part {
    bool is_whole;
    /* It is whole, or encrypted, and no end of another archive looks so, as a tar file's can. */
    bool is_proven;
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

/* Closes the archive. `obstacle` is what kept it from opening; or NULL. */
static lone_part judge(archive *alone, const failure *obstacle)
{
    lone_part part = {.content = alone->in.format};
    if (obstacle == NULL) {
        part.is_whole = archive_container(alone)->reads->is_whole(alone->reader);
        part.is_proven = part.is_whole && (alone->in.compression != NULL ||
                                           container_has(archive_container(alone), CAN_SEEK));
    } else if (obstacle->kind == FAILURE_PASSWORD) {
        part.is_proven = sniff_format(input_at_hand(&alone->in.raw)) != FORMAT_UNKNOWN;
    }
    archive_close(alone);
    return part;
}

static lone_part examine_part(const char *path, int fd, const open_settings *settings)
{
    const open_settings silent = silence(settings);
    archive alone;
    failure why;
    return judge(&alone, archive_open_alone(&alone, path, fd, &silent, &why) ? NULL : &why);
}

static lone_part examine_sibling(const volume_series *series, size_t number,
                                 const open_settings *settings)
{
    char name[PATH_MAX];
    volume_series_name(series, number, name);
    return examine_part(name, -1, settings);
}

static bool is_whole_when_joined(const volume_series *series, const open_settings *settings)
{
    const open_settings silent = silence(settings);
    volumes parts = {0};
    archive joined;
    failure why;
    const bool is_whole =
        volumes_join(&parts, series, &why) && volumes_check_parts(&parts, &why) &&
        judge(&joined,
              archive_open_joined(&joined, series->stem, &parts, &silent, &why) ? NULL : &why)
            .is_whole;
    volumes_free(&parts);
    return is_whole;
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
    if (!later.is_proven && (is_first || !later.is_whole || first.content == later.content))
        return true;
    /* A part can begin just where an archive does that is stored in the split one. */
    return first.content != FORMAT_UNKNOWN && is_whole_when_joined(series, settings);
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

bool is_last_spanned_part(const char *path, const open_settings *settings)
{
    password none;
    const open_settings keyless = without_keys(settings, &none);
    const volume_series series = volume_series_spanned(path);
    const lone_part first = examine_sibling(&series, series.first, &keyless);
    return first.content == FORMAT_ZIP && !first.is_whole &&
           !examine_part(path, -1, &keyless).is_whole;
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
                           part->is_missing ? "missing" : "cut short", part->path);
    }
    if (named > REPEATS_NAMED)
        report_warning(log, "and so are %zu more", named - REPEATS_NAMED);
}

static bool join_parts(archive_source *from, const volume_series *series,
                       const open_settings *settings, failure *why)
{
    volume_series_name_whole(series, from->name);
    if (!volumes_join(&from->file, series, why))
        return false;
    if (!find_repair_calls()->lay_out_parts(&from->file) && !settings->salvages)
        return volumes_check_parts(&from->file, why);
    if (settings->log != NULL)
        warn_of_lost_parts(&from->file, settings->log);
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
           join_parts(&opened->source, &series, settings, why);
}

bool archive_open(archive *opened, archive_place place, const open_settings *settings, failure *why)
{
    *opened = (archive){0};
    if (!open_whole_source(opened, place, settings, why))
        return false;
    if (archive_open_reader(opened, settings, why))
        return true;
    const volumes *file = &opened->source.file;
    const bool ends_with_full_part =
        file->parts.count > 0 && array_last(&file->parts)->size == volumes_part_size(file);
    failure ignored;
    if (why->kind == FAILURE_TRUNCATED || (why->kind == FAILURE_DAMAGED && ends_with_full_part &&
                                           volumes_check_parts(file, &ignored)))
        volumes_blame_missing_part(file, why);
    return false;
}
