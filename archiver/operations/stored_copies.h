/* Decides which entries a conversion copies as they are stored, and checks those. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_STORED_COPIES_H
#define PLEAT_ARCHIVER_OPERATIONS_STORED_COPIES_H

#include "archiver/operations/writing.h"

typedef struct copy_route {
    const writing *out;
    const archive *from;
    const char *prefix; /* or NULL */
} copy_route;

/* Whether the formats and the options leave the entry's bytes as they are. */
bool can_copy_as_stored(const copy_route *route, const entry *described);
/* Whether its plugin, and any password, is at hand. */
bool can_check_copy(const copy_route *route, const entry *original);
/* Checks each copy that is not encrypted, and reports nothing. False unless all are sound. */
bool check_plain_copies(const copy_route *route, reading *in);

#endif
