/* Adds a version at the end of a locked archive, so that a crash at any moment leaves every earlier
 * version whole: see "Appending" in docs/pleat-format.md. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_APPEND_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_APPEND_H

#include "archiver/write/settings.h"
#include "formats/pleat/layout.h"

/* A zeroed append_state has nothing to undo. */
typedef struct append_state {
    output *out; /* set while there is an unfinished version to take back */
    uint64_t start;
    solid_file *file;
} append_state;

/* Fails if the archive is torn and open for writing elsewhere: it may be a copy in progress. */
bool check_no_copy_in_progress(const solid_file *file, const archive_file *target, failure *why);

/* Repairs or skips what a crash left at the file's end, and moves the layout's output there. */
bool append_begin(append_state *self, solid_file *file, solid_layout *layout,
                  const pack_settings *settings, failure *why);
/* An append's layout_commit(). The version is on the disk when this returns. */
bool append_commit(append_state *self, solid_layout *layout, failure *why);
/* Call it before a further version is written. A signal then takes back all of them again. */
void append_go_on(const append_state *self);
void append_confirm(append_state *self);
/* Truncates the new versions away, unless append_confirm() has been called. */
void append_undo(append_state *self);

#endif
