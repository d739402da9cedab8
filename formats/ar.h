/* ar archives, and so static libraries and deb packages, as GNU, BSD and Windows write them. They
 * differ in where a long name is, and in the tables of symbols, which are no members. */
#ifndef PLEAT_FORMATS_AR_H
#define PLEAT_FORMATS_AR_H

#include "formats/base/input.h"
#include "formats/entry.h"

#define AR_MAGIC "!<arch>\n"

typedef struct ar_member {
    span name;   /* as it is stored, until the walk's next step; NULL data at the archive's end */
    entry entry; /* without its name and owner */
    metadata owner;
    uint64_t offset; /* of the content */
} ar_member;

/* Set `in` and `size`, and zero the rest. */
typedef struct ar_walk {
    input *in;
    uint64_t size;
    uint64_t next_at;
    buffer long_names;
    bool has_nul_ends; /* in `long_names` */
    unsigned symbol_tables;
} ar_walk;

bool ar_walk_next(ar_walk *walk, ar_member *member, failure *why);
void ar_walk_free(ar_walk *walk);

#endif
