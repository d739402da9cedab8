/* Spreads the delivery of items over the cores, so that each unit is decoded once.
 *
 * An item that lies in one unit is *local*. A job decodes the unit and delivers its local items, so
 * small files are written in parallel. Any other item is *streamed* by the calling thread, and so
 * is each item of an ordered consumer. Those are planned first: jobs then decode their units ahead,
 * in the order of first use, and the store retains what later ones want.
 *
 * Units that are rebuilt from others have a queue of their own, which follows the first. They are
 * far smaller, so many of them keep the cores busy while the next block is being decoded. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_SCHEDULE_H
#define PLEAT_ARCHIVER_READ_INDEXED_SCHEDULE_H

#include "archiver/pipeline/pipeline.h"
#include "archiver/read/indexed/item.h"

typedef ARRAY(unpack_item *) item_list;

/* Units that streamed items need, in order of first use. */
typedef struct unit_queue {
    ARRAY(size_t) numbers;
    size_t submitted; /* how many have had their jobs */
    size_t reached;   /* how many the streaming thread has come to */
} unit_queue;

typedef struct schedule {
    unpack_run *run;
    const content_map *map;
    decoded_pages store;
    pipeline *line;
    uint64_t jobs; /* how many were submitted */
    unsigned threads;
    item_worker *workers; /* one for each thread, and a last one for streaming */
    /* With no more units than threads, all units stay in memory, and each one's local items are
     * cut into many jobs. */
    bool splits_units;

    item_list local;
    size_t local_submitted; /* how many leading items of `local` need no further job */

    uint32_t *readers; /* for each content: the planned passes over it that are to come */
    struct scheduled_unit *units; /* numbered as in the map */
    unit_queue decoded;
    unit_queue rebuilt;
    size_t window;          /* how many decoded units may be ahead of the streaming thread */
    uint64_t rebuilt_ahead; /* the bytes of the rebuilt ones that are */
} schedule;

/* The struct must not move. Stop it whatever the result; a zeroed one may be stopped too. */
bool schedule_start(schedule *self, unpack_run *run, const content_map *map, failure *why);
/* Waits for the jobs, frees everything, and leaves the struct zeroed. */
void schedule_stop(schedule *self);

/* Adds an admitted item that has one extent. Work on sequential units may begin at once. */
bool schedule_add_local(schedule *self, unpack_item *item, failure *why);
/* Returns when all local items so far are finished. They must lie in sequential units, of which the
 * latest stays open for further items. */
void schedule_drain(schedule *self);
/* Streams these items, in the order of their units, and submits the jobs for all local ones. */
bool schedule_deliver(schedule *self, item_list *streamed, failure *why);

/* For an ordered consumer. Announces one pass over the item's content, whose range admission may
 * narrow afterwards. */
bool schedule_plan(schedule *self, unpack_item *item, failure *why);
/* Delivers copies of one content on the calling thread, and plans the pass if need be. */
bool schedule_stream(schedule *self, unpack_item *const *items, size_t count, failure *why);
/* Takes back the item's planned pass, if it has one. */
void schedule_skip(schedule *self, const unpack_item *item);

#endif
