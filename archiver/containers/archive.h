/* An archive that is open for reading, of whatever format its content shows. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_ARCHIVE_H
#define PLEAT_ARCHIVER_CONTAINERS_ARCHIVE_H

#include "archiver/containers/table.h"

typedef struct archive {
    char other_part[PATH_MAX]; /* which was opened in place of the file that was named */
    archive_source source;
    archive_input in;
    const archive_format *format;
    archive_reader *reader;
} archive;

typedef struct archive_place {
    const char *path;   /* "-" is standard input */
    int fd;             /* to read it through, where it is locked; else -1 */
    bool may_be_reread; /* it is worth keeping a copy of a pipe: see orphan_links.h */
} archive_place;

/* The struct must not move. Close it whatever the result; a zeroed one may be closed too. */
bool archive_open(archive *opened, archive_place place, const open_settings *settings,
                  failure *why);
/* Like archive_open(), for a file that is known to be no part of a split archive. */
bool archive_open_alone(archive *opened, const char *path, int fd, const open_settings *settings,
                        failure *why);
/* Like archive_open(), for parts that are joined already. They must outlive the archive. */
bool archive_open_joined(archive *opened, const char *name, const volumes *parts,
                         const open_settings *settings, failure *why);
/* The last step of those, once the `source` is open. */
bool archive_open_reader(archive *opened, const open_settings *settings, failure *why);
void archive_close(archive *opened);

/* Whether archive_open(), which has failed, got as far as an encrypted list of entries. */
bool archive_is_locked(const archive *opened, const failure *why);
/* For an archive that is open or locked. Call it after the entries were read, since only then is
 * the size of a pipe known. */
bool archive_describe(archive *opened, archive_facts *facts, failure *why);

static inline const container *archive_container(const archive *opened)
{
    return opened->format->container;
}

#endif
