/* A finder knows where one kind of file keeps its members: deflate streams, and files that it
 * stores as they are. All between them is the skeleton, which goes into the recipe. A finder may be
 * wrong, and needs no check for damage, since whatever it says is rebuilt exactly. */
#ifndef PLEAT_DEFLATE_UNWRAP_FINDER_H
#define PLEAT_DEFLATE_UNWRAP_FINDER_H

#include "pleat_codec.h"
#include "plugins/common/bytes.h"
#include "plugins/deflate/predict/estimator.h"

/* A search stops here, so unless the file ends, any header before it is in view. */
enum { SEARCH_LIMIT = 2 << 20 };

/* The part of the file that a cut is shown. */
typedef struct file_view {
    const uint8_t *bytes;
    size_t size;
    uint64_t position;
    bool is_last;
} file_view;

typedef enum member_kind {
    MEMBER_NONE,
    MEMBER_DEFLATE,
    MEMBER_STORED,
    MEMBER_OPAQUE /* coded in another way, or encrypted: no reason to take the file apart */
} member_kind;

typedef struct finding {
    size_t at; /* where the skeleton ends */
    member_kind kind;
    uint64_t size; /* of a member that is no deflate stream; with MEMBER_NONE, of more skeleton */
    encoder_hint hint;
    bool joins;     /* it belongs to the inner file of the member before it */
    bool may_go_on; /* and the next member may belong to its own */
} finding;

/* Zero at the start of a file. */
typedef struct finder_state {
    member_kind open_stream; /* PDF: the stream whose end was not in view */
    bool has_found_image;    /* PNG */
    uint32_t chunk_left;     /* PNG: how many bytes of the image's stream follow without a break */
} finder_state;

/* Looks from `at` on, which is before SEARCH_LIMIT and the view's end. It must get further. */
typedef finding finder(finder_state *state, file_view view, size_t at);

finder find_in_gzip, find_in_pdf, find_in_png, find_in_tar, find_in_zip;

typedef int recogniser(pleat_file *file, const uint8_t *head, size_t head_size);

recogniser recognise_gzip, recognise_pdf, recognise_png, recognise_tar, recognise_zip;

/* Whether these are the first bytes of a file that a bundled plugin is likely to make smaller. */
bool is_known_kind(const uint8_t *head, size_t size);

/* Where the text begins next, from `at` on and before SEARCH_LIMIT; else where the search ended. */
bool find_text(file_view view, const char *text, size_t *at);

/* A zlib stream's header (RFC 1950, 2.2) has two bytes. */
enum { ZLIB_HEADER_SIZE = 2 };

bool is_zlib_header(const uint8_t *bytes);
finding finding_after_zlib_header(file_view view, size_t at);

static inline bool begins_with(const uint8_t *bytes, size_t size, const char *text)
{
    return size >= strlen(text) && memcmp(bytes, text, strlen(text)) == 0;
}

/* A PNG file's stream is broken up by the headers of chunks. */
typedef struct chunk_cursor {
    size_t at;
    uint32_t left;
} chunk_cursor;

/* Moves on to the stream's next byte, and returns how many are there in a row; 0 if none is in
 * view. */
size_t next_chunk_run(file_view view, chunk_cursor *cursor);
/* Passes up to `size` bytes of the stream, copies them unless `to` is NULL, and counts them. */
size_t take_from_chunks(file_view view, chunk_cursor *cursor, size_t size, uint8_t *to);
/* After all that was in view has been taken: whether the stream can have no more. */
bool chunks_are_over(file_view view, chunk_cursor cursor);

#endif
