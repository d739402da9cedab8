/* Turns a range of a content into bytes from the store. Each thread needs its own reader.
 *
 * Every way of reading an indexed archive comes through here. A reader keeps its latest page
 * pinned, so neighbouring extents need neither a lock nor a copy. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_CONTENT_READER_H
#define PLEAT_ARCHIVER_READ_INDEXED_CONTENT_READER_H

#include "archiver/read/indexed/decoded_pages.h"
#include "formats/base/output.h"

typedef struct content_reader {
    decoded_pages *store;
    /* Optional. Hears of each page before it is pinned, and may have others decoded ahead. */
    void (*announce)(void *context, page_id id);
    void *context;
    bool releases; /* each extent that it has read to its end is no longer wanted */
    /* What the check at the end of a sequential unit has found, if the latest read reached that
     * end; or NULL. The bytes were given all the same, since they may well be sound. */
    const failure *end_fault;
    cached_page *held;
    buffer retained;
} content_reader;

/* Loads a pinned page of any kind. It may be short all the same: see its `loss`. */
bool load_any_page(decoded_pages *store, cached_page *pinned, failure *why);

/* Writes a range of the content, and adds it to `sums` unless that is NULL. */
bool reader_pour(content_reader *self, const mapped_content *content, data_region range,
                 running_sums *sums, sink *to, failure *why);
/* Writes all of the content, and checks its sums. */
bool reader_pour_checked(content_reader *self, const mapped_content *content, sink *to,
                         failure *why);
/* Gives all of a content without a copy, if it lies within the held page, and that is sound. */
bool reader_peek(const content_reader *self, const mapped_content *content, span *bytes);
/* Decodes a unit as far as the page with the byte at `offset`, and fails if that meets a fault. */
bool reader_check_up_to(content_reader *self, size_t unit, uint64_t offset, failure *why);

/* Gives up the page that is held: see pages_unpin(). The reader can be used again. */
void reader_leave(content_reader *self, bool is_spent);
/* Fails if the latest pour met a fault at the end of a unit, behind the bytes that it gave. */
bool reader_check_unit_end(const content_reader *self, failure *why);
void reader_free(content_reader *self);

#endif
