/* Stores each distinct content once: a small file whole, and a large one in chunks. A file that a
 * specialist recognises goes through the queue of parts. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_DEDUP_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_DEDUP_H

#include "archiver/containers/pleat/dedup/part_queue.h"

typedef struct deduplicator deduplicator;

/* Which way a content takes. */
typedef enum content_route {
    ROUTE_OPEN, /* too little of it has come to tell */
    ROUTE_ORDINARY,
    ROUTE_SPECIALIST
} content_route;

/* What is known of a content before its bytes come. */
typedef struct content_head {
    const char *name; /* of the entry that it is, or lies in, which chooses the method */
    uint64_t size;    /* or SIZE_UNKNOWN */
    unsigned depth;   /* how many unwrapped files it lies in */
} content_head;

/* Takes in one file's content at a time. Several writers may be open at once, if they differ in
 * depth or are on the ordinary route. A zeroed one is ready for dedup_begin(). */
typedef struct content_writer {
    sink sink; /* for the content between dedup_begin() and dedup_end() */
    deduplicator *dedup;
    digest_state *digest;
    uint8_t final_digest[DIGEST_SIZE]; /* set by dedup_end() */
    const char *name;
    unsigned depth;
    uint64_t expected_size;
    uint64_t size;
    buffer window; /* the bytes that are not yet cut into chunks or parts */
    content_route route;
    method specialist;
    placement placed; /* on the ordinary route */
} content_writer;

struct deduplicator {
    version_store *store;
    content_streams *streams;
    known_content known;
    chunker cuts;
    part_queue parts;
    content_writer whole; /* for dedup_whole() */
};

/* The store must have been started. The struct must not move; a zeroed one may be freed. After any
 * failure of the calls below, the archive cannot be finished. */
void dedup_start(deduplicator *self, version_store *store, content_streams *streams);
void dedup_free(deduplicator *self);

/* Starts a content, whose name must last until dedup_end(). Content that is never ended is dropped,
 * though its chunks stay in their blocks. */
bool dedup_begin(deduplicator *self, content_writer *writer, content_head head, failure *why);

/* Keeps a content that has just begun from the specialists. */
bool dedup_take_ordinary_route(content_writer *writer, failure *why);

/* Ends the content. `content` gets its row in the table of contents, or NO_CONTENT if empty. */
bool dedup_end(content_writer *writer, uint32_t *content, failure *why);
/* Ends a content that is not empty, and gives its extents to a row that has been added for it. */
bool dedup_end_in_row(content_writer *writer, uint32_t row, failure *why);
void content_writer_free(content_writer *writer);

/* Stores content that is all in memory, as dedup_begin(), a write and dedup_end() would. `digest`
 * is that of the bytes, or NULL if it is unknown. */
bool dedup_whole(deduplicator *self, content_head head, span bytes, const uint8_t *digest,
                 uint32_t *content, failure *why);

/* Puts all content that has been ended into blocks, and closes those. */
bool dedup_flush(deduplicator *self, failure *why);

#endif
