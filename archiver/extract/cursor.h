/* Reaches folders below the destination without ever passing through a symbolic link.
 *
 * The kernel is told to follow no link on the way, and all work is then done relative to the
 * descriptor. So no path is resolved twice, and nothing that an entry, another thread or another
 * process puts in the way can lead outside. The latest folder stays open for the next entry. */
#ifndef PLEAT_ARCHIVER_CURSOR_H
#define PLEAT_ARCHIVER_CURSOR_H

#include "formats/base/buffer.h"

/* A zeroed cursor is at no folder. */
typedef struct cursor {
    int fd;
    buffer path;
} cursor;

/* The folder `path`, of which `length` bytes count; or -1. The descriptor stays the cursor's. */
int cursor_enter(cursor *at, int root, const char *path, size_t length, failure *why);
/* Like cursor_enter(), for the folder that holds `path`. `leaf` is set to the last component. */
int cursor_enter_parent(cursor *at, int root, const char *path, size_t length, const char **leaf,
                        failure *why);
void cursor_free(cursor *at);

#endif
