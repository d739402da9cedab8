/* Gives each path of the archive its path on the disk. They differ where the file system does not
 * take a component, and below such a folder. The choice depends on the name and the file system
 * alone, so a second extraction finds the files of the first. A zeroed renamer is ready. */
#ifndef PLEAT_ARCHIVER_RENAMER_H
#define PLEAT_ARCHIVER_RENAMER_H

#include "archiver/extract/claims.h"
#include "archiver/extract/name_probe.h"
#include "archiver/names/text_list.h"
#include "archiver/report/report.h"

typedef struct renamer {
    name_probe probe;
    name_table moved; /* from a path of the archive to an index into `disk_paths` */
    text_list disk_paths;
    name_table stand_ins; /* each as the path that an entry would need to clash with it */
    arena texts;
    uint64_t renamed_count;
} renamer;

/* A path of the archive, whose folder is on the disk already. */
typedef struct naming {
    const char *path; /* must outlive the renamer */
    size_t length;
    const char *leaf;        /* its last component */
    const char *disk_parent; /* NULL where the folder has the archive's path */
    dev_t device;            /* the folder's */
} naming;

/* The path on the disk if that is known without a look at the disk, or else NULL. */
const char *renamer_foresee(renamer *names, const naming *wanted);
/* Warns of a new name. Returns NULL for a failure. */
const char *renamer_choose(renamer *names, const naming *wanted, int parent, const claims *taken,
                           report *log, failure *why);
/* Counts the new names, if there were too many to warn of each. */
void renamer_report(const renamer *names, report *log);
/* What was chosen for a path earlier. */
const char *renamer_recall(const renamer *names, const char *path, size_t length);
void renamer_free(renamer *names);

#endif
