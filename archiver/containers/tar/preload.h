/* Reads small files and lays out their members on every core, ahead of the thread that writes.
 *
 * Whatever is not plain is left to that thread, in its turn: a large or sparse file, one with
 * several names, and one that cannot be read or has changed. So the archive and the messages are
 * the same as without preloading. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_TAR_PRELOAD_H
#define PLEAT_ARCHIVER_CONTAINERS_TAR_PRELOAD_H

#include "archiver/containers/tar/from_disk.h"
#include "archiver/pipeline/pipeline.h"

typedef struct preloader {
    disk_members *files;
    pipeline *line; /* NULL where there are too few threads to gain from it */
    thread_plan plan;
    struct preload_worker *workers;
    struct preload_batch **ring; /* by number, modulo the slots */
    struct preload_batch *filling;
    uint64_t submitted; /* batches */
    uint64_t written;
} preloader;

/* The struct must not move. Free it whatever the result. */
bool preloader_start(preloader *self, disk_members *files, failure *why);
/* As disk_members_add(), but the member may be written as late as in the next flush. */
bool preloader_add(preloader *self, const disk_file *file, failure *why);
bool preloader_flush(preloader *self, failure *why);
void preloader_free(preloader *self);

#endif
