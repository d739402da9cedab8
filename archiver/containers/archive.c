#include "archiver/containers/archive.h"

#include "archiver/containers/sequential_reader.h"

#include <unistd.h>

static bool open_reader(archive *opened, const open_settings *settings, failure *why)
{
    archive_input *in = &opened->in;
    open_settings named = *settings;
    named.promise = promise_of_name(opened->source.path);
    if (!archive_input_open(in, &opened->source, &named, why))
        return false;
    const bool lacks_magic = in->format == FORMAT_UNKNOWN && in->compression == NULL;
    /* Such a file may well hold a ZIP file, which must not be taken for the whole. */
    const char *other = lacks_magic ? sniff_unsupported(input_at_hand(in->content)) : NULL;
    if (other != NULL)
        return fail(why, FAILURE_UNSUPPORTED, "this is the %s format, which pleat does not read",
                    other);
    if (lacks_magic && !archive_input_make_seekable(in, why))
        return false;
    if (lacks_magic)
        in->format =
            sniff_tail(&opened->source.file.source, opened->source.file.size, opened->source.path);
    while ((opened->format = format_of_content(in, opened->format)) != NULL) {
        if (settings->signers.count > 0 && !container_has(opened->format->container, CAN_SIGN))
            return fail(why, FAILURE_REFUSED, "it is not signed: only a .pleat archive can be");
        const container *kind = opened->format->container;
        opened->reader =
            kind->open_entries != NULL
                ? sequential_reader_open(sizeof(sequential_reader), in, kind->open_entries, why)
                : kind->reads->open(in, why);
        if (opened->reader != NULL)
            opened->reader->container = kind;
        if (opened->reader != NULL || !lacks_magic || why->kind != FAILURE_NOT_ARCHIVE)
            return opened->reader != NULL;
    }
    /* Brotli has no magic number, so only its name can tell. */
    const char *suffix = strrchr(opened->source.path, '.');
    if (suffix != NULL && strcmp(suffix, ".br") == 0)
        return fail(why, FAILURE_UNSUPPORTED,
                    "by its name this is the brotli format, which pleat does not read");
    return fail(why, FAILURE_NOT_ARCHIVE, "not an archive of any format that pleat knows");
}

bool archive_open_alone(archive *opened, const char *path, int fd, const open_settings *settings,
                        failure *why)
{
    *opened = (archive){0};
    return archive_source_open(&opened->source, path, fd, why) &&
           (opened->source.can_seek || fail(why, FAILURE_REFUSED, "it is no regular file")) &&
           open_reader(opened, settings, why);
}

/* What a file is when it is taken by itself. */
typedef struct lone_part {
    bool is_whole;
    bool is_proven; /* no piece of another archive could look like this, as a tar file's tail can */
    file_format content;
} lone_part;

static lone_part examine_part(const char *path, int fd, const open_settings *settings)
{
    open_settings silent = *settings;
    silent.log = NULL;
    silent.salvages = false;
    silent.signers = (signer_list){0};
    archive alone;
    failure ignored;
    lone_part part = {0};
    if (archive_open_alone(&alone, path, fd, &silent, &ignored)) {
        part.is_whole = archive_container(&alone)->reads->is_whole(alone.reader);
        part.is_proven = part.is_whole && (alone.in.compression != NULL ||
                                           container_has(archive_container(&alone), CAN_SEEK));
    }
    part.content = alone.in.format;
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

/* A whole archive is itself, whatever its name and its neighbours. */
static bool is_split(archive_place place, const volume_series *series, size_t number,
                     const open_settings *settings)
{
    const lone_part own = examine_part(place.path, place.fd, settings);
    if (number == series->first)
        return !own.is_whole && !examine_sibling(series, number + 1, settings).is_proven;
    if (own.is_proven)
        return false;
    const lone_part first = examine_sibling(series, series->first, settings);
    return !first.is_whole && (!own.is_whole || first.content == own.content);
}

/* "x.z01" stands for "x.zip", which is the last part and has the directory. */
static bool find_last_part(archive *opened, archive_place *place, const open_settings *settings,
                           failure *why)
{
    if (!volumes_name_last_part(place->path, opened->last_part) || access(place->path, F_OK) != 0 ||
        examine_part(place->path, place->fd, settings).is_whole)
        return true;
    if (access(opened->last_part, F_OK) != 0 ||
        examine_part(opened->last_part, -1, settings).is_whole)
        return settings->salvages ||
               fail(why, FAILURE_DAMAGED, "a part of this split archive is missing: %s",
                    opened->last_part);
    *place = (archive_place){.path = opened->last_part, .fd = -1};
    return true;
}

bool archive_open(archive *opened, archive_place place, const open_settings *settings, failure *why)
{
    *opened = (archive){0};
    if (!find_last_part(opened, &place, settings, why) ||
        !archive_source_open(&opened->source, place.path, place.fd, why))
        return false;
    if (place.may_be_reread)
        archive_source_record(&opened->source);
    volume_series series;
    size_t number;
    if (opened->source.can_seek && volume_series_of(place.path, &series, &number) &&
        is_split(place, &series, number, settings) &&
        !volumes_join(&opened->source.file, &series, settings->salvages, why))
        return false;
    return open_reader(opened, settings, why);
}

void archive_close(archive *opened)
{
    if (opened->reader != NULL)
        archive_container(opened)->reads->close(opened->reader);
    opened->reader = NULL;
    archive_input_close(&opened->in);
    archive_source_close(&opened->source);
}
