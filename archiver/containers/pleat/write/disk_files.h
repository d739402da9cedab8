/* Packs files from the disk. They are only queued as they come, since the best order for their
 * content, and which of them are hard links, shows only when all are known. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_DISK_FILES_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_DISK_FILES_H

#include "archiver/containers/pleat/unwrap/intake.h"
#include "archiver/containers/pleat/write/queued_file.h"

/* Reads each file without `is_current` into its draft row, and sets the link groups of all rows. A
 * file that cannot be read is reported, and its row stays as it was. The queue is reordered. */
bool pack_queued_files(queued_file *queue, size_t count, version_draft *draft, intake *entries,
                       failure *why);

#endif
