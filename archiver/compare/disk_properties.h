/* Adds the metadata of files on the disk to their snapshot. */
#ifndef PLEAT_ARCHIVER_COMPARE_DISK_PROPERTIES_H
#define PLEAT_ARCHIVER_COMPARE_DISK_PROPERTIES_H

#include "archiver/compare/snapshot.h"
#include "archiver/fs/identity_table.h"
#include "archiver/write/settings.h"

typedef struct disk_describer {
    snapshot *into;
    const pack_settings *files; /* only `base` and `follows_links` are used */
    report *log;
    metadata_reader metadata;
    property_reader properties;
    identity_table numbers;
    bool hides_trusted;
} disk_describer;

disk_describer disk_describer_start(snapshot *into, const pack_settings *files, report *log);
/* Fills in the item of a file that has been examined. Attributes and ACLs are read only if `other`,
 * which may be NULL, has a record of them. What cannot be read goes to the report. */
bool disk_describe(disk_describer *self, const disk_file *file, const file_properties *other,
                   snapshot_item *item, failure *why);
void disk_describer_free(disk_describer *self);

#endif
