/* Takes in contents. One that an unwrapper recognises is cut into segments, which are queued, and
 * any other goes straight to the deduplicator. There is an intake for each depth: the inner files
 * of one are the contents of the next. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_INTAKE_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_INTAKE_H

#include "archiver/containers/pleat/dedup/dedup.h"
#include "archiver/containers/pleat/unwrap/segment_queue.h"

/* It cuts one content at a time. The intakes of all depths, up to MAX_HEIGHT, are one array. */
typedef struct intake {
    deduplicator *dedup;
    unsigned depth;
    segment_queue queue;
    file_cutter cutter;
    uint64_t plain_size; /* of the contents since the last segment */
} intake;

/* How far a content has been cut. */
typedef struct cut_progress {
    file_context file;
    const installed_unwrapper *unwrapper;
    pleat_file recognised;
    uint64_t raw_size; /* these two are of all segments so far */
    uint64_t room;
    bool has_unwrapped; /* a segment has been sent to the unwrapper */
    bool has_stopped;   /* the rest stays as it is */
} cut_progress;

typedef enum intake_route { INTAKE_OPEN, INTAKE_PLAIN, INTAKE_UNWRAP } intake_route;

/* For a content that comes bit by bit. A zeroed one is ready for intake_begin(). */
typedef struct intake_writer {
    sink sink;
    intake *owner;
    intake_route route;
    uint64_t size;
    content_writer plain; /* it has the digest on every route */
    buffer window;        /* the bytes that are not yet cut */
    cut_progress progress;
} intake_writer;

/* The entry of this name, as it is before any unwrapping. */
file_context context_of_entry(const intake *self, const char *name);

/* These are as the deduplicator's calls of like names. The name must last until intake_end(). */
bool intake_begin(intake *self, intake_writer *writer, file_context file, uint64_t size,
                  failure *why);
bool intake_end(intake_writer *writer, uint32_t *content, failure *why);
bool intake_whole(intake *self, file_context file, span bytes, const uint8_t *digest,
                  uint32_t *content, failure *why);
void intake_writer_free(intake_writer *writer);

/* Stores the segments that wait, and gives back the workers' memory. It takes the first intake. */
bool intake_drain(intake *self, failure *why);

/* Keeps a content that has just begun from the unwrappers. */
static inline void intake_leave_wrapped(intake_writer *writer)
{
    writer->route = INTAKE_PLAIN;
}

/* Whether a content with this head and size would be cut before all of it is in, and so before it
 * can be known for one that the archive has. */
bool intake_cuts_early(const intake *self, file_context file, span head, uint64_t size);

#endif
