/* Finds the hard links of a cpio archive, which marks them only by equal inode numbers. Writers cut
 * those to as few as 16 bits, so unrelated files can have one number. Two entries count as one file
 * only if all else in their headers is equal too, and any content that both have.
 *
 * The old forms store the content with every name. The new ones store it once, usually with the
 * last name, so the empty entries before it are held back: a link has to follow its file. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_FOREIGN_CPIO_LINKS_H
#define PLEAT_ARCHIVER_CONTAINERS_FOREIGN_CPIO_LINKS_H

#include "archiver/containers/foreign/libarchive_stream.h"
#include "archiver/names/name_table.h"

/* A zeroed one is at an archive's start. */
typedef struct cpio_links {
    ARRAY(struct link_group) groups;
    name_table by_identity; /* these two give indexes of `groups` */
    name_table by_holder;
    arena pool;
    struct held_entry *ready; /* the entries that are to be given before another is read */
    size_t unsummed;          /* 1 + the group whose digest the current content is to give; or 0 */
    /* The current content, if it had to be read for a comparison: in one of these, by its size. */
    buffer small_spool;
    scratch_file spool;
    failure spool_failure;
    bool is_spooled;
    bool has_ended;
} cpio_links;

/* In place of libarchive_stream_next() and libarchive_stream_read(), for one archive. */
bool cpio_links_next(cpio_links *links, libarchive_stream *from, const entry **next, failure *why);
bool cpio_links_read(cpio_links *links, libarchive_stream *from, sink *to, failure *why);
/* Leaves it zeroed. */
void cpio_links_free(cpio_links *links);

#endif
