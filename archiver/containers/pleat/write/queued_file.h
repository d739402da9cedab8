/* A file on the disk that belongs in the new version. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_QUEUED_FILE_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_QUEUED_FILE_H

#include "archiver/containers/pleat/write/draft.h"
#include "archiver/fs/disk_file.h"

typedef struct queued_file {
    const disk_file *file;
    const solid_entry *old; /* the entry of its name in the version before; or NULL */
    uint32_t row;           /* in the draft; until the file is read, a copy of `old` or nameless */
    bool is_current;        /* the row describes the file as it is */
} queued_file;

/* Reports a file whose row is final: as packed, as a problem, or as unchanged from `old`. */
void report_queued_file(report *log, const version_draft *draft, const queued_file *queued,
                        const failure *outcome);

#endif
