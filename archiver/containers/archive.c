#include "archiver/containers/archive.h"

#include "archiver/containers/sequential_reader.h"

bool archive_open_reader(archive *opened, const open_settings *settings, failure *why)
{
    archive_input *in = &opened->in;
    open_settings named = *settings;
    named.promise = promise_of_name(opened->source.name);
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
            sniff_tail(&opened->source.file.source, opened->source.file.size, opened->source.name);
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
    const char *suffix = strrchr(opened->source.name, '.');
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
           archive_open_reader(opened, settings, why);
}

bool archive_open_joined(archive *opened, const char *name, const volumes *parts,
                         const open_settings *settings, failure *why)
{
    *opened = (archive){0};
    archive_source_borrow(&opened->source, name, parts);
    return archive_open_reader(opened, settings, why);
}

void archive_close(archive *opened)
{
    if (opened->reader != NULL)
        archive_container(opened)->reads->close(opened->reader);
    opened->reader = NULL;
    archive_input_close(&opened->in);
    archive_source_close(&opened->source);
}
