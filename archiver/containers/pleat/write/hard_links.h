/* Finds the queued files that are names of one file, so that it is read once and stays linked. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_HARD_LINKS_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_HARD_LINKS_H

#include "archiver/containers/pleat/write/queued_file.h"

/* Sorts the names of one file together. The other calls need the queue in this order. */
void sort_by_inode(queued_file *queue, size_t count);

/* Whether `queue[number]` is a hard link to the file before it in the queue. */
bool is_link_to_previous(const pack_settings *settings, const queued_file *queue, size_t number);

/* Once the first name of each file is packed: fills the rows of its other names, and sets the link
 * groups of all rows. */
bool link_queued_files(const pack_settings *settings, version_draft *draft, queued_file *queue,
                       size_t count, failure *why);

#endif
