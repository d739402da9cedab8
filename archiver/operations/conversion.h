/* Feeds the entries of other archives to a writer.
 *
 * Each source drives a consumer. Decoding keeps to the calling thread, and the encoding, which
 * takes far longer, has every core. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_CONVERSION_H
#define PLEAT_ARCHIVER_OPERATIONS_CONVERSION_H

#include "archiver/operations/carried_protection.h"
#include "archiver/operations/merged_names.h"
#include "archiver/operations/stored_copies.h"

/* The latest time that any of some entries has. A zeroed one has seen none. */
typedef struct newest_time {
    bool is_known;
    int64_t time;
} newest_time;

void newest_time_add(newest_time *newest, const entry *seen);

typedef struct converter {
    consumer consumer;
    writing out;
    buffer comment;     /* the first that any source has */
    newest_time newest; /* of the sources' entries */
    /* The rest is the converter's own. */
    copy_route route;        /* from the present source */
    bool has_prefix_folders; /* the writer has got their entries */
    merged_names taken;
    arena names; /* holds the names and link targets of the new entries */
    losses lost;
    entry current;        /* the entry that is being converted, as the writer gets it */
    bool has_claimed;     /* `taken` has the name of `current` */
    const entry *to_copy; /* the source's entry, if it is checked and then copied undecoded */
    bool are_plain_copies_sound; /* those of this source have all passed a check in advance */
    uint64_t unchecked_copies;
    carried_protection protection;
    failure fatal; /* why the new archive cannot be completed, unless it is FAILURE_NONE */
} converter;

/* Begins the writer. `self` must be zeroed but for `out`, which has its format, and must not move.
 */
bool converter_begin(converter *self, failure *why);
/* Adds all entries of a source. Of two that have one name, the first stays. */
bool converter_take(converter *self, const char *path, failure *why);
/* Forgets the sources so far, once the writer has finished a version with them. */
void converter_next_version(converter *self);
/* Says what the new archive lacks of its sources, unless the status is that nothing was done. Then
 * closes `out`, and frees all. */
void converter_close(converter *self, exit_status status);

#endif
