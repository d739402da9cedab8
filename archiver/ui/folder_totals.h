/* Adds up the entries below each folder, and prints the folders with the largest first. Its memory
 * grows with the folders, and not with the entries. */
#ifndef PLEAT_ARCHIVER_UI_FOLDER_TOTALS_H
#define PLEAT_ARCHIVER_UI_FOLDER_TOTALS_H

#include "archiver/names/name_table.h"
#include "archiver/ui/json.h"
#include "archiver/ui/totals.h"
#include "formats/base/array.h"

typedef struct folder_total {
    const char *name; /* not terminated, since it may be the start of a subfolder's name */
    uint32_t name_length;
    uint32_t parent;   /* an index, which is below the folder's own */
    entry_total files; /* all entries but folders. Until printing, only those directly in it. */
} folder_total;

/* A zeroed one is empty. */
typedef struct folder_totals {
    ARRAY(folder_total) folders; /* the first is the top, whose name is empty */
    name_table numbers;          /* for each folder's name, its index */
    uint32_t latest;             /* the folder of the latest entry; neighbours mostly share one */
    buffer path;
    arena pool;
} folder_totals;

bool folder_totals_add(folder_totals *totals, const entry *described, failure *why);
/* Call it once, after the last entry. `json` is NULL for a table. */
void folder_totals_print(folder_totals *totals, json_writer *json);
void folder_totals_free(folder_totals *totals);

#endif
