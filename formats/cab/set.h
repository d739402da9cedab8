/* A cabinet and the others of its set, as one archive. Each names its neighbours. The last folder
 * of one may go on as the first of the next, and then both list the files that the cut touches. */
#ifndef PLEAT_FORMATS_CAB_SET_H
#define PLEAT_FORMATS_CAB_SET_H

#include "formats/cab/cabinet.h"

typedef struct cab_shelf {
    /* The file of the cabinet of that name, which has to last as long as the set; or NULL. */
    source *(*open)(struct cab_shelf *self, const char *name, failure *why);
} cab_shelf;

typedef struct cab_folder {
    size_t first_segment;
    size_t segment_count;
    uint64_t size;    /* as far as its files reach */
    bool lacks_start; /* which is in a cabinet that could not be read */
    bool lacks_end;
} cab_folder;

typedef struct cab_set {
    ARRAY(cab_segment) segments;
    ARRAY(cab_folder) folders;
    ARRAY(cab_file) files; /* each once, in the order of their data */
    arena names;
    uint64_t end; /* of the cabinet that was given, in its file */
    /* Why the cabinet before the first or after the last was not read, if there is one. */
    failure no_previous;
    failure no_next;
} cab_set;

/* Fails only for the cabinet that is given. Free the set whatever the result. */
bool cab_set_read(cab_set *set, source *file, uint64_t start, cab_shelf *shelf, failure *why);
void cab_set_free(cab_set *set);

#endif
