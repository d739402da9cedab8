/* Finds the queued files that are names of one file, so that it is read once and stays linked. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_HARD_LINKS_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_HARD_LINKS_H

#include "archiver/containers/pleat/write/queued_file.h"

/* Makes neighbours of the names of one file. The other calls need the queue in this order. */
void sort_by_inode(queued_file *queue, size_t count);

/* Whether the file of this number is a further name of the one before it. */
bool follows_its_link(const pack_settings *settings, const queued_file *queue, size_t number);

/* Once the first name of each file is packed: fills the rows of its other names, and sets the link
 * groups of all rows. */
bool link_queued_files(const pack_settings *settings, version_draft *draft, queued_file *queue,
                       size_t count, failure *why);

#endif
