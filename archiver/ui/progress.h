/* One line of progress that fits a given width. */
#ifndef PLEAT_ARCHIVER_PROGRESS_H
#define PLEAT_ARCHIVER_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct progress {
    uint64_t done;
    uint64_t total; /* 0 where it is unknown */
    double seconds;
} progress;

/* Prints fewer than `columns` characters. A narrow line loses the bar first, then figures. */
void progress_print(FILE *to, progress state, unsigned columns, bool in_colour);

#endif
