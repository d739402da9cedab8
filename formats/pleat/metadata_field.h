/* Owner, attributes, ACLs, devices and holes as tagged fields: docs/pleat-format.md, "Metadata". */
#ifndef PLEAT_FORMATS_PLEAT_METADATA_FIELD_H
#define PLEAT_FORMATS_PLEAT_METADATA_FIELD_H

#include "formats/entry.h"
#include "formats/pleat/budget.h"
#include "formats/pleat/fields.h"

/* Replaces the contents of `to`. An entry without metadata gives no bytes. */
bool metadata_field_compose(buffer *to, const entry *described, failure *why);

typedef struct parsed_metadata {
    metadata *fields;     /* NULL if there were no bytes */
    uint64_t sparse_size; /* of a sparse file, with its holes */
} parsed_metadata;

bool metadata_field_parse(span bytes, parsed_metadata *to, memory_budget *memory, failure *why);

#endif
