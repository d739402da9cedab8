/* The one table of formats, which maps content and suffixes to containers. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_TABLE_H
#define PLEAT_ARCHIVER_CONTAINERS_TABLE_H

#include "archiver/containers/container.h"

typedef struct archive_format {
    const char *name;           /* as --format takes it */
    const char *suffixes;       /* each followed by a space */
    const container *container; /* NULL for a format that pleat knows only by its suffix */
    const char *codec;          /* of the compressed stream around the content; or NULL */
    file_format content;
    bool may_be_compressed; /* in any way, though it is not written so */
    bool may_lack_magic;    /* it can stand behind other data, or outlive the loss of its head */
} archive_format;

/* The next format after `previous`, or else the first, that the input may have. NULL at the end. */
const archive_format *format_of_content(const archive_input *in, const archive_format *previous);

/* The length of a file's name without its suffix, which may be a double one such as ".tar.gz". */
size_t archive_stem_length(const char *name);
bool has_archive_suffix(const char *name);
name_promise promise_of_name(const char *name);

typedef struct name_list {
    char text[160];
} name_list;

/* "zip, pleat, tar" and so on. */
name_list list_written_formats(void);
/* The format that pleat writes under this name or suffix; or NULL. */
const archive_format *format_named(const char *name);
/* The format that the path's suffix promises, or else ZIP. NULL if pleat does not write it. */
const archive_format *format_to_write(const char *path, failure *why);

/* The repair calls of the one container that has any. A damaged file may not show its format. */
const struct repair_calls *find_repair_calls(void);

#endif
