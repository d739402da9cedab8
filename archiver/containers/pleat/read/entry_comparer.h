/* Compares the entries that one name has in two versions, without reading their content. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_ENTRY_COMPARER_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_ENTRY_COMPARER_H

#include "formats/pleat/index.h"

/* Set `index` to one that is no older than either version, and zero the rest. */
typedef struct entry_comparer {
    solid_index *index;
    buffer fields[2];
} entry_comparer;

typedef enum entry_difference {
    DIFFERS_NOT,
    DIFFERS_IN_METADATA,
    DIFFERS_IN_CONTENT
} entry_difference;

/* Sets a file's size, which is SIZE_UNKNOWN if its row of contents is lost. */
bool find_size(const entry_comparer *self, solid_entry *row, failure *why);
/* Both must have their sizes. */
bool compare_entries(entry_comparer *self, const solid_entry *a, const solid_entry *b,
                     entry_difference *found, failure *why);
void entry_comparer_free(entry_comparer *self);

#endif
