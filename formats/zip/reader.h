/* Reads a ZIP file's directory. The content is the business of the codecs. */
#ifndef PLEAT_FORMATS_ZIP_READER_H
#define PLEAT_FORMATS_ZIP_READER_H

#include "formats/base/arena.h"
#include "formats/base/volumes.h"
#include "formats/entry.h"
#include "formats/zip/names.h"

typedef struct zip_entry {
    entry entry;           /* first, so that the entry of a ZIP file converts back */
    const uint8_t *record; /* the central header; NULL where the entry was salvaged */
    uint64_t offset;       /* of the local header */
    uint64_t limit;        /* where the next entry or the directory begins */
    uint16_t flags;
    uint8_t password_check; /* what ZipCrypto's header must end in */
    bool has_index;
    bool overlaps;
    bool size_may_wrap; /* a writer without ZIP64 may have dropped a multiple of 4 GiB */
} zip_entry;

typedef struct zip_reader {
    volumes *file;
    zip_entry *entries;
    size_t count;
    uint64_t data_start; /* what comes before it is not ours, such as a self-extractor */
    uint64_t data_end;
    uint64_t end;    /* of the comment; what comes after it is not ours either */
    bool is_shifted; /* its offsets count from a later place than the start of the file */
    buffer comment;
    buffer directory;
    arena names;
} zip_reader;

/* `path` leads to the other parts of a spanned archive, and may be NULL. A file with no trace of
 * ZIP in it is FAILURE_NOT_ARCHIVE. Close the reader whatever the result. */
bool zip_open(zip_reader *zip, volumes *file, const char *path, name_decoder *names, failure *why);
/* Like zip_open(), from the local headers alone, for a file whose directory is lost. */
bool zip_salvage(zip_reader *zip, volumes *file, name_decoder *names, failure *why);
/* How many entries have a local header where the directory says. */
size_t zip_count_reachable(const zip_reader *zip);
void zip_close(zip_reader *zip);

/* Moves `in` to the entry's payload. If that can be read but the local header contradicts the
 * directory, it succeeds and says so in `dispute`. */
bool zip_seek_payload(const zip_entry *member, input *in, failure *dispute, failure *why);

/* The bytes of the piece index, if there is one. */
span zip_index_of(const zip_entry *member);

/* Shared by the two ways to open. */
bool zip_describe(zip_entry *member, const zip_header *header, name_decoder *names, arena *pool,
                  failure *why);

#endif
