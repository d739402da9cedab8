/* Stands in for a hard link where the file system has none, or no more for that file. */
#ifndef PLEAT_ARCHIVER_COPY_H
#define PLEAT_ARCHIVER_COPY_H

#include "archiver/extract/write.h"

/* Writes a copy of the job's `link_source`, whose status is given. */
bool copy_link_source(const write_job *link, const struct stat *status, failure *why);

#endif
