/* The files of one ISO 9660 tree, each folder before what it holds. */
#ifndef PLEAT_FORMATS_ISO_WALK_H
#define PLEAT_FORMATS_ISO_WALK_H

#include "formats/iso/file.h"

typedef struct iso_walk {
    const iso_volume *disc;
    iso_tree tree;
    bool has_rock_ridge;
    susp_reader entries;
    rock_ridge posix;
    iso_file file;
    buffer path;
    ARRAY(struct open_directory) levels;
    uint64_t listed; /* the size of all directories so far */
} iso_walk;

/* Leaves the root in `walk->file`, named ".". The struct must not move. Free it whatever the
 * result. */
bool iso_walk_start(iso_walk *walk, const iso_volume *disc, iso_tree tree, failure *why);
/* The file is valid until the next call, and NULL at the end. A failure costs one file or the rest
 * of one folder, and the next call goes on behind that. */
bool iso_walk_next(iso_walk *walk, const iso_file **next, failure *why);
void iso_walk_free(iso_walk *walk);

#endif
