#include "archiver/containers/table.h"

#include "archiver/containers/all.h"

#include <stdio.h>
#include <strings.h>

/* The first row that fits counts, and the very first is the default. */
static const archive_format formats[] = {
    {"zip", ".zip ", &zip_container, .content = FORMAT_ZIP, .may_lack_magic = true},
    {"pleat", ".pleat ", &solid_container, .content = FORMAT_PLEAT},
    {"tar", ".tar ", &tar_container, .content = FORMAT_TAR},
    {"tar.gz", ".tar.gz .tgz ", &tar_container, .content = FORMAT_TAR, .codec = "deflate"},
    {"tar.bz2", ".tar.bz2 .tbz2 .tbz .tb2 ", &tar_container, .content = FORMAT_TAR,
     .codec = "bzip2"},
    {"tar.xz", ".tar.xz .txz ", &tar_container, .content = FORMAT_TAR, .codec = "xz"},
    {"tar.zst", ".tar.zst .tzst .tar.zstd ", &tar_container, .content = FORMAT_TAR,
     .codec = "zstd"},
    {"tar.Z", ".tar.Z .taZ .tZ ", &tar_container, .content = FORMAT_TAR, .codec = "lzw"},
    {"tar", ".tlz ", &read_only_tar_container, .content = FORMAT_TAR, .may_be_compressed = true},
    {"rar", ".rar .cbr ", &rar_container, .content = FORMAT_RAR, .may_lack_magic = true},
    {"7z", ".7z .cb7 ", &sevenzip_container, .content = FORMAT_7Z, .may_lack_magic = true},
    {"cpio", ".cpio ", &foreign_container, .content = FORMAT_CPIO, .may_be_compressed = true},
    {"iso", ".iso ", &disc_container, .content = FORMAT_ISO, .may_be_compressed = true},
    {"udf", ".udf ", &disc_container, .content = FORMAT_UDF},
    {"cab", ".cab ", &foreign_container, .content = FORMAT_CAB, .may_lack_magic = true},
    {"lha", ".lha .lzh ", &foreign_container, .content = FORMAT_LHA},
    {"ar", ".ar .a .deb ", &foreign_container, .content = FORMAT_AR},
    {"rpm", ".rpm ", &foreign_container, .content = FORMAT_RPM},
    {"xar", ".xar ", &foreign_container, .content = FORMAT_XAR},
    {"one compressed file", ".gz .bz2 .xz .zst .zstd .Z ", &stream_container,
     .content = FORMAT_STREAM},
    {"other", .suffixes = ".lz4 .lz .lzma .lzo .br .bz3 .arj .ace .wim .dmg .squashfs .zpaq "},
};

static bool fits_content(const archive_format *format, const archive_input *in)
{
    if (format->container == NULL)
        return false;
    if (in->compression == NULL)
        return in->format == FORMAT_UNKNOWN
                   ? format->may_lack_magic
                   : format->content == in->format && format->codec == NULL;
    return format->content == FORMAT_STREAM ||
           (format->content == in->format &&
            (format->may_be_compressed ||
             (format->codec != NULL && strcmp(format->codec, in->compression->codec) == 0)));
}

const archive_format *format_of_content(const archive_input *in, const archive_format *previous)
{
    for (const archive_format *format = previous != NULL ? previous + 1 : formats;
         format < formats + COUNT_OF(formats); format++) {
        if (fits_content(format, in))
            return format;
    }
    return NULL;
}

static bool is_written(const archive_format *format)
{
    return format->container != NULL && format->container->writes != NULL;
}

/* The end of the path that is one of the format's suffixes, or NULL. */
static const char *find_suffix(const archive_format *format, const char *path)
{
    const size_t length = strlen(path);
    for (const char *suffix = format->suffixes; *suffix != '\0'; suffix = strchr(suffix, ' ') + 1) {
        const size_t size = strcspn(suffix, " ");
        if (size <= length && strncasecmp(path + length - size, suffix, size) == 0)
            return path + length - size;
    }
    return NULL;
}

/* The first format that has the name's suffix, or NULL. */
static const archive_format *format_of_suffix(const char *name)
{
    for (const archive_format *format = formats; format < formats + COUNT_OF(formats); format++) {
        if (find_suffix(format, name) != NULL)
            return format;
    }
    return NULL;
}

bool has_archive_suffix(const char *name)
{
    return format_of_suffix(name) != NULL;
}

name_promise promise_of_name(const char *name)
{
    const archive_format *format = format_of_suffix(name);
    if (format == NULL)
        return PROMISES_NOTHING;
    return format->content == FORMAT_TAR ? PROMISES_TAR : PROMISES_OTHER;
}

size_t archive_stem_length(const char *name)
{
    const archive_format *format = format_of_suffix(name);
    const char *suffix = format != NULL ? find_suffix(format, name) : strrchr(name, '.');
    return suffix != NULL ? (size_t)(suffix - name) : strlen(name);
}

name_list list_written_formats(void)
{
    name_list list = {""};
    for (const archive_format *format = formats; format < formats + COUNT_OF(formats); format++) {
        const size_t used = strlen(list.text);
        if (is_written(format))
            snprintf(list.text + used, sizeof list.text - used, "%s%s", used > 0 ? ", " : "",
                     format->name);
    }
    return list;
}

const archive_format *format_named(const char *name)
{
    char dotted[32];
    snprintf(dotted, sizeof dotted, ".%s", name + (*name == '.'));
    for (const archive_format *format = formats; format < formats + COUNT_OF(formats); format++) {
        if (is_written(format) && find_suffix(format, dotted) == dotted)
            return format;
    }
    return NULL;
}

const archive_format *format_to_write(const char *path, failure *why)
{
    const archive_format *format = format_of_suffix(path);
    if (format == NULL)
        return formats;
    if (is_written(format))
        return format;
    const char *suffix = find_suffix(format, path);
    if (format->content == FORMAT_STREAM)
        failure_set(why, FAILURE_REFUSED,
                    "%s promises one compressed file, where an archive's name would end in .tar%s",
                    suffix, suffix);
    else
        failure_set(why, FAILURE_REFUSED,
                    "%s promises a format that pleat does not write (it writes %s)", suffix,
                    list_written_formats().text);
    why->remedy =
        format->content == FORMAT_STREAM ? REMEDY_COMPRESS_OR_NAME_FORMAT : REMEDY_NAME_FORMAT;
    return NULL;
}

const struct repair_calls *find_repair_calls(void)
{
    const archive_format *format = formats;
    while (format->container == NULL || format->container->repairs == NULL)
        format++;
    return format->container->repairs;
}
