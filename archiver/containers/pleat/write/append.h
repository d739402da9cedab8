/* Adds a version at the end of a locked archive, so that a crash at any moment leaves every earlier
 * version whole: see "Appending" in docs/pleat-format.md. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_APPEND_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_APPEND_H

#include "archiver/write/settings.h"
#include "formats/pleat/layout.h"

/* A zeroed one has nothing to undo. */
typedef struct append_state {
    output *out; /* set while there is an unfinished version to take back */
    uint64_t start;
    solid_file *file;
} append_state;

/* What looks like the remains of a crash may be a copy of the archive that is still under way. */
bool check_not_arriving(const solid_file *file, const archive_file *target, failure *why);

/* Deals with what a crash has left at the file's end, and moves the layout's output there. */
bool append_begin(append_state *self, solid_file *file, solid_layout *layout,
                  const pack_settings *settings, failure *why);
/* In place of layout_commit(). The version is on the disk when this returns. */
bool append_commit(append_state *self, solid_layout *layout, failure *why);
void append_confirm(append_state *self);
/* Cuts off what was written, unless it was confirmed. */
void append_undo(append_state *self);

#endif
