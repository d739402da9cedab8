/* Compares the properties of two files. What either side does not know is no difference. */
#ifndef PLEAT_ARCHIVER_COMPARE_PROPERTY_CHANGES_H
#define PLEAT_ARCHIVER_COMPARE_PROPERTY_CHANGES_H

#include "archiver/compare/properties.h"

typedef enum change_kind { CHANGE_ADDED, CHANGE_REMOVED, CHANGE_CHANGED } change_kind;

typedef struct property_verdict {
    property_set relevant;  /* those that a file of this type has */
    property_set unchecked; /* those of them that could not be compared in full */
    property_set differing;
} property_verdict;

/* For two files of one type. Either may be NULL, where nothing is known of it. */
property_verdict properties_compare(entry_type type, const file_properties *old,
                                    const file_properties *now);

/* Goes through the extended attributes that differ. Set the two files, and zero the rest. */
typedef struct attribute_changes {
    const file_properties *old;
    const file_properties *now;
    size_t old_index;
    size_t now_index;
    bool has_skipped; /* an attribute that the other side would not show if it had it */
} attribute_changes;

/* Returns the name of the next one, or NULL after the last. */
const char *attribute_changes_next(attribute_changes *self, change_kind *kind);

#endif
