/* One entry on its way from blocks to a consumer. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_ITEM_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_ITEM_H

#include "archiver/containers/pleat/read/feed.h"
#include "archiver/read/consumer.h"
#include "archiver/read/settings.h"

#define NOT_PLANNED SIZE_MAX

typedef struct unpack_item {
    entry_request request;
    solid_entry *row;
    entry *link;                /* the row as a hard link, if an earlier item has the same file */
    const content_row *content; /* NULL where there is none */
    const uint8_t *digest;      /* of that; NULL if it is lost */
    failure *outcome;           /* NULL while all is well */
    size_t first_read;          /* in the feed, or NOT_PLANNED */
    uint32_t unplanned_extents; /* those before the range that was planned */
    uint32_t older_version;     /* for content that only `test` looks at; else 0 */
    bool is_admitted;           /* or refused, so that its outcome is to be reported */
} unpack_item;

typedef struct item_route {
    const unpack_settings *settings;
    consumer *to;
    block_feed feed;
    buffer gathered; /* the calling thread's */
} item_route;

/* Whether it is small, and all in one place. */
bool item_is_one_run(const unpack_item *item);
/* Plans the reads for what the request wants. Admission may narrow that afterwards. */
bool item_plan(item_route *route, unpack_item *item, failure *why);
/* On the calling thread, in the order of planning. */
bool item_deliver(item_route *route, const unpack_item *item, failure *why);

/* Copies of a large file are written side by side, so that nothing has to be held for them. */
enum { MAX_COPIES = 8 };
/* How many of the items, from the first on, can be; at least 1. Only the first is planned. */
size_t item_count_copies(unpack_item *const *items, size_t count);
void item_deliver_copies(item_route *route, unpack_item *const *items, size_t count,
                         failure *outcomes);

/* These two are for content that is at hand, on any thread. */
bool item_check_digest(const unpack_item *item, const uint8_t digest[DIGEST_SIZE], failure *why);
bool item_hand_over(item_route *route, unsigned worker, const unpack_item *item, span content,
                    failure *why);

#endif
