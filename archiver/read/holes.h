/* A sink that takes a sparse file's data regions, and passes on its content with zeros between. */
#ifndef PLEAT_ARCHIVER_READ_HOLES_H
#define PLEAT_ARCHIVER_READ_HOLES_H

#include "formats/base/output.h"
#include "formats/entry.h"

typedef struct hole_filler {
    sink sink;
    sink *to;
    const entry *sparse;
    size_t region; /* the one that comes next, or is partly written */
    uint64_t position;
} hole_filler;

/* The number of the first data region that ends after `position`; else the count of regions. */
size_t find_region(const entry *sparse, uint64_t position);

hole_filler hole_filler_start(const entry *sparse, sink *to);
/* Writes the hole at the end of the file, if it has one. */
bool hole_filler_finish(hole_filler *filler, failure *why);

#endif
