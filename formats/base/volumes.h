/* A file, or the parts of a split one, as a single run of bytes that any thread may read.
 * It is never mapped, so a file that shrinks gives an error and not SIGBUS. */
#ifndef PLEAT_FORMATS_VOLUMES_H
#define PLEAT_FORMATS_VOLUMES_H

#include "formats/base/array.h"
#include "formats/base/input.h"
#include "formats/base/volume_series.h"

typedef struct volume {
    char *path;
    uint64_t start;
    uint64_t size; /* zeros are read from here on, if the next part starts later */
    bool is_missing;
    bool is_foreign; /* it belongs elsewhere, so its size is taken as 0 */
} volume;

typedef struct volumes {
    source source;
    int fd;           /* not owned; -1 where there are parts, which are opened for each read */
    uint64_t skipped; /* where in that descriptor the bytes begin */
    uint64_t size;
    ARRAY(volume) parts;
    _Atomic int read_error; /* errno of the latest read that failed, even if its caller went on */
} volumes;

volumes volumes_of(int fd, uint64_t skipped, uint64_t size);
/* Fails if any read has. A search takes what it cannot read for absent, so its result is void. */
bool volumes_check_reads(const volumes *file, failure *why);

/* Adds a part to volumes that were made with a descriptor of -1. */
bool volumes_append(volumes *file, const char *path, failure *why);
/* The number, from 0, of the last part that starts at or before the offset. */
size_t volumes_part_at(const volumes *file, uint64_t offset);

/* Makes `file` the parts of the series. One that is missing between others is listed as empty. */
bool volumes_join(volumes *file, const volume_series *series, failure *why);
/* Fails, and names it, if a part is missing. */
bool volumes_check_parts(const volumes *file, failure *why);
/* Gives each part but the last this much room, so that one which is missing or cut short does not
 * move those after it. With 0, each has its own size again. */
void volumes_space_parts(volumes *file, uint64_t part_size);
/* The size of the largest part, not counting the last of several. */
uint64_t volumes_part_size(const volumes *file);
/* The number, from 0, of the first part that is missing; or else their count. */
size_t volumes_first_gap(const volumes *file);
/* Drops all but the first `count` parts. */
void volumes_keep_parts(volumes *file, size_t count);
/* Lists the part that would come next as missing. */
bool volumes_expect_next(volumes *file, failure *why);
/* For data that is damaged or ends too early: if a part is shorter than the others, or the last is
 * as long as they, puts into `why` which part is probably to blame. Else it returns false. */
bool volumes_blame_part(const volumes *file, failure *why);

/* Joins NAME.z01, NAME.z02 and so on with `path`, the last of `count` parts. */
bool volumes_join_spanned(volumes *file, const char *path, uint32_t count, failure *why);
/* For salvage: joins whichever of NAME.z01, NAME.z02 and so on are there. */
bool volumes_join_surviving(volumes *file, const char *path, failure *why);

void volumes_free(volumes *file);

#endif
