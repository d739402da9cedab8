/* Takes admitted entries from the store to the consumer, and checks them on the way. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_ITEM_H
#define PLEAT_ARCHIVER_READ_INDEXED_ITEM_H

#include "archiver/read/delivery.h"
#include "archiver/read/indexed/content_reader.h"

typedef enum item_state {
    ITEM_PASSED_OVER, /* there is nothing to report: it was not asked about yet, or not wanted */
    ITEM_ADMITTED,
    ITEM_FINISHED /* its outcome is to be reported */
} item_state;

/* An entry of the map during one run. */
typedef struct unpack_item {
    entry_request request;
    const mapped_content
        *content;     /* a hard link has that of its file, in case it is wanted as one */
    failure *outcome; /* NULL while all is well */
    _Atomic item_state state;
    bool is_planned; /* the schedule expects a pass over its content */
} unpack_item;

/* What one thread needs in order to deliver items. */
typedef struct item_worker {
    unpack_run *run;
    unsigned number;    /* as the consumer knows it */
    size_t most_copies; /* of a large file, that it may have open at once */
    content_reader reader;
    buffer gathered;                     /* a small content that does not lie within one page */
    const mapped_content *gathered_from; /* NULL unless `gathered` has all of it */
} item_worker;

/* A worker's `most_copies`, where so many threads may be writing copies. */
size_t item_most_copies(unsigned threads);
/* The part of the content that has to be read. It is less than all only for a range of a large
 * file whose units have checks of their own. */
data_region item_range(const unpack_item *item);
/* Counts the leading items that have the same content and can be written in one pass. */
size_t item_count_copies(const item_worker *worker, unpack_item *const *items, size_t count);

/* Finishes an item, with a NULL outcome for success; or halts the run, if the outcome ends it. Any
 * thread may call it, for its own item. */
void item_finish(unpack_run *run, unpack_item *item, const failure *outcome);
/* Delivers and finishes each item. Neighbours in the array should be neighbours in their unit. */
void items_deliver(item_worker *worker, unpack_item *const *items, size_t count);
void item_worker_free(item_worker *worker);

#endif
