/* Whether a file is still what an entry says it was. In doubt, it is not. */
#ifndef PLEAT_ARCHIVER_PACK_UNCHANGED_H
#define PLEAT_ARCHIVER_PACK_UNCHANGED_H

#include "archiver/pack/disk.h"

typedef struct comparison {
    const pack_settings *settings;
    metadata_reader reader;
    buffer scratch;
} comparison;

comparison comparison_start(const pack_settings *settings);
bool is_unchanged(comparison *compare, const entry *old, const disk_file *file);
void comparison_free(comparison *compare);

/* Whether two entries agree in all but their names and the bytes of their content. */
bool is_same_description(const entry *old, const entry *now);

#endif
