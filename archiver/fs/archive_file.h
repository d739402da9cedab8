/* The file that an archive is written to. It replaces the old one only when it is whole and on
 * the disk, and two updates of one archive take turns. */
#ifndef PLEAT_ARCHIVER_ARCHIVE_FILE_H
#define PLEAT_ARCHIVER_ARCHIVE_FILE_H

#include "archiver/fs/archive_lock.h"
#include "archiver/fs/own_files.h"
#include "archiver/fs/part_set.h"
#include "formats/base/output.h"

#include <sys/stat.h>

typedef enum write_intent { WRITE_NEW, WRITE_OVER, WRITE_UPDATE } write_intent;

typedef struct archive_file {
    char *path;              /* with links resolved, and cut in two */
    const char *folder_path; /* the first part */
    const char *leaf;        /* the second part */
    int folder;
    /* The old archive if there is one. Read it only through this descriptor or a dup of it, since
     * on SMB the lock shuts out every other. */
    int lock;
    lock_file fallback_lock;
    bool is_stream;    /* standard output, a pipe or a device: written as it is */
    bool is_appending; /* `out` is the old archive itself */
    bool exists;
    bool had_other_writer; /* when it was claimed for an update */
    struct stat old;
    staged_file staged;
    uint64_t part_size; /* 0 for an archive in one piece */
    part_files parts;   /* in place of `staged`, with a `part_size` */
    part_set set;       /* the names of the new parts, and the old parts that they replace */
    bool may_replace;   /* those old parts */
    bool has_old_set;   /* the caller has found that they are an archive, and not just named so */
    output out;
    /* After the commit, unless it is FAILURE_NONE: what the new file lacks of the old one's owner,
     * mode, ACL and attributes, or which old part is left. The user must hear of it. */
    failure not_kept;
} archive_file;

/* Waits its turn, but writes nothing yet. Close the file whatever the result. */
bool archive_file_claim(archive_file *file, const char *path, write_intent intent, bool may_append,
                        failure *why);
typedef struct part_plan {
    volume_series series;
    uint64_t part_size;
    /* For a repair: how many parts it has read, which are all that it replaces. 0 for a new
     * archive, which also replaces a file that is called `path`, and all parts of an older set. */
    size_t mended_count;
    bool ends_with_whole; /* the last part is called `path` */
} part_plan;

/* In place of archive_file_claim(), for an archive in parts. They lie in the folder of `path`. */
bool archive_file_claim_parts(archive_file *file, const char *path, write_intent intent,
                              const part_plan *plan, failure *why);
/* For an archive in one piece that replaces the last part of a set: the others go with it. */
bool archive_file_claim_leading_parts(archive_file *file, const volume_series *series,
                                      failure *why);
/* Makes `out` ready. */
bool archive_file_begin(archive_file *file, failure *why);
/* In place of archive_file_begin(): makes `out` the end of the old archive. The writer must sync
 * the archive, and leave it readable at every moment. */
bool archive_file_begin_append(archive_file *file, failure *why);
/* Fails if the old archive is no longer what it was when it was claimed. */
bool archive_file_check_untouched(const archive_file *file, failure *why);

/* Whether the path names the old archive. "-" stands for standard input. */
bool archive_file_is(const archive_file *file, const char *path);
/* Whether this is the old archive, or one of its parts. */
bool archive_file_replaces(const archive_file *file, const struct stat *status);
/* Files that only have the names of parts are not listed, so that they get packed before they go.
 */
bool archive_file_list_old(const archive_file *file, own_files *own, failure *why);

/* When the run that wrote the old archive began, going by its file: in nanoseconds since 1970. */
int64_t archive_file_written_at(const archive_file *file);

bool archive_file_commit(archive_file *file, failure *why);
void archive_file_close(archive_file *file);

#endif
