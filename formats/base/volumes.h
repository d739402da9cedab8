/* A file, or the parts of a split one, as a single run of bytes that any thread may read.
 * It is never mapped, so a file that shrinks gives an error and not SIGBUS. */
#ifndef PLEAT_FORMATS_VOLUMES_H
#define PLEAT_FORMATS_VOLUMES_H

#include "formats/base/array.h"
#include "formats/base/input.h"

#include <limits.h>

typedef struct volume {
    char *path;
    uint64_t start;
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

/* The names of a split file's parts: "x.001", "x.002" and so on, or "x.z01", "x.z02". */
typedef struct volume_series {
    const char *sibling; /* any name with the same stem */
    const char *letter;
    int digits;
    size_t first;
} volume_series;

/* Whether the name is numbered, and the files beside it lead up to its number. They do not for
 * "backup.2024". Whether the parts belong together, only their content can tell. */
bool volume_series_of(const char *path, volume_series *series, size_t *number);
void volume_series_name(const volume_series *series, size_t number, char name[PATH_MAX]);
bool volumes_join(volumes *file, const volume_series *series, bool skips_missing, failure *why);
/* Where the data of numbered parts ends too early, says which part would come next. */
void volumes_blame_missing_part(const volumes *file, failure *why);
/* Given "x.z01", the archive is "x.zip", its last part; "x.zx01" gives "x.zipx". False for any
 * other name. */
bool volumes_name_last_part(const char *path, char last[PATH_MAX]);
/* Joins NAME.z01, NAME.z02 and so on with `path`, the last of `count` parts. */
bool volumes_join_spanned(volumes *file, const char *path, uint32_t count, failure *why);

/* For salvage: joins whichever of NAME.z01, NAME.z02 and so on are there. */
bool volumes_join_surviving(volumes *file, const char *path, failure *why);

void volumes_free(volumes *file);

#endif
