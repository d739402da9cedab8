#include "archiver/containers/archive.h"

#include "archiver/containers/sequential_reader.h"

#include <stdio.h>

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

bool archive_is_locked(const archive *opened, const failure *why)
{
    return why->kind == FAILURE_PASSWORD && opened->format != NULL && opened->reader == NULL &&
           archive_container(opened)->reads->describe_locked != NULL;
}

/* The table has one row for all compressed files, and one for the self-extractors of two formats.
 * It names a compression only where pleat writes it. */
static short_text name_format(const archive *opened)
{
    const stream_format *outer = opened->in.compression;
    const char *name = opened->in.payload.kind == SFX_LHA && opened->format->content == FORMAT_CAB
                           ? "lha"
                           : opened->format->name;
    const char *suffix = "";
    if (outer != NULL && opened->format->content == FORMAT_STREAM)
        name = outer->is_gzip                     ? "gzip"
               : strcmp(outer->codec, "lzw") == 0 ? "compress"
                                                  : outer->codec;
    else if (outer != NULL && opened->format->codec == NULL)
        suffix = outer->suffix;
    short_text named;
    snprintf(named.text, sizeof named.text, "%s%s", name, suffix);
    return named;
}

static bool never_compresses(file_format content)
{
    return content == FORMAT_TAR || content == FORMAT_CPIO || content == FORMAT_RPM ||
           content == FORMAT_ISO || content == FORMAT_UDF || content == FORMAT_AR;
}

/* The layers lie around the archive, or inside an rpm package or an initramfs. */
static bool describe_compression(const archive *opened, archive_facts *facts, failure *why)
{
    const archive_input *in = &opened->in;
    short_text *chain = &facts->method;
    if (in->layer_count == 0 && never_compresses(opened->format->content))
        snprintf(chain->text, sizeof chain->text, "%s", store_codec.name);
    for (unsigned i = in->layer_count; i-- > 0;) {
        const stream_format *used = in->layers[i].format;
        const size_t length = strlen(chain->text);
        snprintf(chain->text + length, sizeof chain->text - length, "%s%s", length > 0 ? "+" : "",
                 used->codec);
        if (used->built_in == NULL && used->module == NULL &&
            !plugin_list_add(&facts->plugins, (needed_plugin){used->codec, PLUGIN_CODEC, true},
                             why))
            return false;
    }
    return true;
}

/* Reads a pipe to its end. */
static uint64_t measure_input(archive *opened)
{
    archive_input *in = &opened->in;
    stream_remarks remarks;
    failure ignored;
    if (opened->source.can_seek)
        return opened->source.file.size;
    return archive_input_finish(in, &remarks, &ignored) &&
                   input_pour(&in->raw, &null_sink, &ignored)
               ? input_position(&in->raw)
               : SIZE_UNKNOWN;
}

bool archive_describe(archive *opened, archive_facts *facts, failure *why)
{
    const reader_calls *reads = archive_container(opened)->reads;
    const sfx_payload payload = opened->in.payload;
    *facts = (archive_facts){.format = name_format(opened),
                             .is_one_file = opened->format->content == FORMAT_STREAM,
                             .size = measure_input(opened),
                             .parts = (size_t)max_u64(opened->source.file.parts.count, 1),
                             .offset = payload.kind != SFX_NONE ? payload.offset : 0,
                             .is_locked = opened->reader == NULL};
    FOR_EACH (part, &opened->source.file.parts)
        facts->missing_parts += part->is_missing;
    if (opened->reader == NULL)
        return reads->describe_locked(&opened->in, facts, why);
    facts->comment = opened->reader->comment;
    return describe_compression(opened, facts, why) &&
           (reads->describe == NULL || reads->describe(opened->reader, facts, why));
}
