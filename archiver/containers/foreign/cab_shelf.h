/* Finds the other cabinets of a set, in the folder of the one that the user named. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_FOREIGN_CAB_SHELF_H
#define PLEAT_ARCHIVER_CONTAINERS_FOREIGN_CAB_SHELF_H

#include "formats/base/volumes.h"
#include "formats/cab/set.h"

typedef struct disk_shelf {
    cab_shelf shelf;
    const char *path; /* "-" is standard input, which has no folder */
    ARRAY(volumes *) opened;
} disk_shelf;

disk_shelf disk_shelf_beside(const char *path);
void disk_shelf_free(disk_shelf *self);

#endif
