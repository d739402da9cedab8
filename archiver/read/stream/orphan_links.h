/* Hard links whose file the consumer does not have: it was not selected, say, or existed already.
 *
 * The content has gone by when such a link turns up, and keeping all that goes by would cost every
 * extraction dearly. So the links are noted, and the archive is read again: once to find which
 * entry each link means, since a name can occur twice, and once for those entries' content. For a
 * consumer that cannot wait until the end, the first reading keeps track of what the links mean. */
#ifndef PLEAT_ARCHIVER_READ_STREAM_ORPHAN_LINKS_H
#define PLEAT_ARCHIVER_READ_STREAM_ORPHAN_LINKS_H

#include "archiver/read/link_index.h"
#include "archiver/read/stream/dispatcher.h"
#include "archiver/read/stream/rereading.h"
#include "formats/base/array.h"

typedef struct orphan_links {
    ARRAY(struct orphan) links;
    name_table names;
    arena pool;
    rereading again;
    bool keeps_track; /* in `index` and `latest_origin` */
    link_index index;
    uint32_t latest_origin;
} orphan_links;

orphan_links orphan_links_start(const archive_input *first, entry_stream_opener *open,
                                const consumer *to);
/* Call it for every entry in order, chosen or not. */
bool orphan_links_observe(orphan_links *orphans, const entry *next, failure *why);
/* Whether the entry that was observed last is known to be a hard link to no file. */
bool orphan_links_is_dangling(const orphan_links *orphans, const entry *latest);
/* Adds the entry that was observed last. `number` counts the archive's entries from 0. */
bool orphan_links_add(orphan_links *orphans, const entry *link, uint64_t number, failure *why);
bool orphan_links_has(const orphan_links *orphans, const entry *named);
/* Delivers or reports each link, and leaves the list empty. False ends the whole run. */
bool orphan_links_deliver(orphan_links *orphans, dispatcher *to, failure *why);
void orphan_links_free(orphan_links *orphans);

#endif
