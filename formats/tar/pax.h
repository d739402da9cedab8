/* The records of a pax extended header. Each is "LENGTH KEYWORD=VALUE\n". */
#ifndef PLEAT_FORMATS_TAR_PAX_H
#define PLEAT_FORMATS_TAR_PAX_H

#include "formats/base/buffer.h"
#include "formats/base/wire.h"

/* The keywords that have one value in a header. pax.c spells them. */
typedef enum pax_key {
    /* A global header passes these on to later entries. */
    PAX_MTIME,
    PAX_UID,
    PAX_GID,
    PAX_UNAME,
    PAX_GNAME,
    PAX_HDRCHARSET,
    /* These can describe only one file, so they count only in its own header. */
    PAX_PATH,
    PAX_LINKPATH,
    PAX_SIZE,
    PAX_DEVMAJOR,
    PAX_DEVMINOR,
    PAX_ACCESS_ACL,
    PAX_DEFAULT_ACL,
    PAX_SPARSE_MAJOR,
    PAX_SPARSE_MINOR,
    PAX_SPARSE_NAME,
    PAX_SPARSE_REALSIZE, /* in version 1.0 */
    PAX_SPARSE_SIZE,     /* the same in versions 0.0 and 0.1 */
    PAX_SPARSE_MAP,
    PAX_STAR_REALSIZE,   /* of a sparse file, where its header's field is too small */
    PAX_VOLUME_FILENAME, /* in a global header: the next member continues this file */
    PAX_KEYS,
    PAX_INHERITED_KEYS = PAX_PATH
} pax_key;

#define PAX_BINARY_CHARSET "BINARY"

typedef struct pax_record {
    span keyword;
    span value;
} pax_record;

/* What a header says. It points into the header's bytes. */
typedef struct pax_values {
    span of[PAX_KEYS]; /* `data` is NULL where the header lacks the keyword */
    span records;      /* all the well-formed ones, for the keywords that repeat or vary */
} pax_values;

/* Returns false at the end, and at a malformed record. */
bool pax_take_record(span *from, pax_record *record);
/* Returns false at a malformed record. `into` then has the records before it. */
bool pax_parse(span body, pax_values *into);
bool pax_parse_time(span text, int64_t *seconds, uint32_t *nanoseconds);

bool pax_append_record(buffer *to, span keyword, span value, failure *why);
bool pax_append_text(buffer *to, pax_key key, span value, failure *why);
bool pax_append_number(buffer *to, pax_key key, uint64_t value, failure *why);
bool pax_append_mtime(buffer *to, int64_t seconds, uint32_t nanoseconds, failure *why);

/* What the global headers so far have said. A zeroed one is empty. */
typedef struct pax_globals {
    buffer of[PAX_INHERITED_KEYS];
} pax_globals;

bool pax_globals_update(pax_globals *globals, const pax_values *from, failure *why);
/* Fills in the keywords that an entry's own header lacks. */
void pax_globals_apply(const pax_globals *globals, pax_values *to);
/* Leaves it empty. */
void pax_globals_free(pax_globals *globals);

#endif
