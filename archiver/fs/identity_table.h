/* Gives each file a number, under whichever of its hard links it is met. A zeroed one is empty. */
#ifndef PLEAT_ARCHIVER_FS_IDENTITY_TABLE_H
#define PLEAT_ARCHIVER_FS_IDENTITY_TABLE_H

#include "archiver/fs/disk_file.h"
#include "archiver/names/name_table.h"

typedef struct identity_table {
    name_table numbers;
    arena keys;
} identity_table;

/* NULL if the file has no number yet. */
const uint32_t *identity_table_find(const identity_table *table, const disk_file *file);
bool identity_table_set(identity_table *table, const disk_file *file, uint32_t number,
                        failure *why);
void identity_table_free(identity_table *table);

#endif
