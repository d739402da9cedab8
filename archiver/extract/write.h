/* Creates files, links, FIFOs and devices, on any thread. Nothing half-written ever stands under
 * its final name: small content is checked first and written while signals are held, and the rest
 * is staged and renamed. */
#ifndef PLEAT_ARCHIVER_WRITE_H
#define PLEAT_ARCHIVER_WRITE_H

#include "archiver/extract/restore.h"
#include "archiver/read/consumer.h"

typedef struct write_job {
    restorer *restore;
    const entry_request *request;
    file_location name;        /* an open folder, and one component */
    file_location link_source; /* likewise a folder and a component: a hard link's first name */
} write_job;

/* A hard link, FIFO or device that the system does not allow is FAILURE_UNSUPPORTED. */
bool write_whole(const write_job *job, span content, failure *why);

/* For a large file. The job is copied, and its folder may then be closed. */
sink *write_begin(const write_job *job, failure *why);
/* Frees the sink, and keeps the file only if it is sound. */
bool write_end(sink *to, bool is_sound, failure *why);

#endif
