/* For random access: threads that decode the pages which a reader is likely to want next. A single
 * read, and reads at random places, set off nothing. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_READ_AHEAD_H
#define PLEAT_ARCHIVER_READ_INDEXED_READ_AHEAD_H

#include "archiver/read/indexed/decoded_pages.h"

enum { AHEAD_PAGES = 128 };

typedef struct read_ahead {
    decoded_pages *pages; /* whose lock guards all below */
    pthread_cond_t has_work;
    pthread_t *threads;
    unsigned thread_count;
    unsigned busy; /* how many threads are getting a page */
    bool is_paused;
    page_id queue[AHEAD_PAGES];
    size_t taken;
    size_t queued;
    uint64_t planned_at; /* the unit whose read led to the queue */
    uint64_t
        batch_end; /* a read from a unit after `planned_at` and before this needs no new queue */
} read_ahead;

/* The struct must not move. A thread that cannot be had only makes reading slower. */
void read_ahead_start(read_ahead *self, decoded_pages *pages);
/* The `announce` of a content_reader, whose context is the read_ahead. */
void read_ahead_note(void *context, page_id id);
/* Returns once no thread uses the store or its map, and none does until read_ahead_resume(). */
void read_ahead_pause(read_ahead *self);
void read_ahead_resume(read_ahead *self);
/* Also stops the store. Does nothing to a zeroed struct. */
void read_ahead_stop(read_ahead *self);

#endif
