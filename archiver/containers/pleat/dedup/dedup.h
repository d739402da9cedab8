/* Stores each distinct content once: a small file whole, and a large one in chunks. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_DEDUP_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_DEDUP_DEDUP_H

#include "archiver/containers/pleat/dedup/chunker.h"
#include "archiver/containers/pleat/dedup/old_content.h"
#include "archiver/containers/pleat/write/store.h"
#include "archiver/names/name_table.h"

/* Content up to this size is not cut into chunks. */
enum { SMALL_CONTENT = 512 << 10 };

/* Maps digests to the rows of one table. The old archive's rows are loaded on first use. */
typedef struct known_digests {
    name_table rows;
    bool has_old;
} known_digests;

typedef struct deduplicator deduplicator;

/* Takes in one file's content at a time. Several writers may be open at once. A zeroed one is ready
 * for dedup_begin(). */
typedef struct content_writer {
    sink sink; /* for the content between dedup_begin() and dedup_end() */
    deduplicator *dedup;
    digest_state *digest;
    const method_choice *choice;
    buffer window; /* the bytes that are not yet cut into chunks */
    extent_list extents;
    uint64_t size;
    uint64_t cut_size;
    uint64_t chunk_count;
    content_kind head_kind;
    block_stream *stream;
} content_writer;

struct deduplicator {
    version_store *store;
    content_streams *streams;
    old_content old; /* zeroed for a new archive */
    known_digests contents;
    known_digests chunks;
    chunker cuts;
    arena keys;
    content_writer whole; /* for dedup_whole() */
};

/* The store must have been started. The struct must not move; a zeroed one may be freed. After any
 * failure of the calls below, the archive cannot be finished. */
void dedup_start(deduplicator *self, version_store *store, content_streams *streams);
void dedup_free(deduplicator *self);

/* Starts a content, whose method the entry's name chooses. Content that is never ended is dropped,
 * though its chunks stay in their blocks. */
bool dedup_begin(deduplicator *self, content_writer *writer, const char *name, failure *why);
/* Ends the content. `content` gets its row in the table of contents, or NO_CONTENT if empty. */
bool dedup_end(content_writer *writer, uint32_t *content, failure *why);
void content_writer_free(content_writer *writer);

/* Stores content that is all in memory, as dedup_begin(), a write and dedup_end() would. `digest`
 * is that of the bytes, or NULL if it is unknown. */
bool dedup_whole(deduplicator *self, const char *name, span bytes, const uint8_t *digest,
                 uint32_t *content, failure *why);

#endif
