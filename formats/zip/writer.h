/* Writes a ZIP file from payloads that are already coded. */
#ifndef PLEAT_FORMATS_ZIP_WRITER_H
#define PLEAT_FORMATS_ZIP_WRITER_H

#include "formats/base/array.h"
#include "formats/base/output.h"
#include "formats/zip/reader.h"

/* Neighbours in another archive that all moved by `shift`, and whose central headers belong at
 * `place` in the directory. */
typedef struct copied_run {
    const zip_entry *first;
    const zip_entry *end;
    uint64_t shift;
    size_t place;
} copied_run;

/* If the output has parts, zip_span_begin() must come first. */
typedef struct zip_writer {
    output *out;
    bool in_utc;        /* DOS times don't depend on the time zone */
    bool aligns_stored; /* as an APK needs */
    /* Entries may be repeated or unlisted, so `directory` holds every central header. Otherwise
     * those of copies are left in their archive, which must then stay open until the end. */
    bool revisits_entries;
    buffer directory;
    ARRAY(copied_run) copied_runs;
    uint64_t count;
    bool has_unlisted;
    buffer header;
    uint64_t entry_offset; /* of the entry that was begun last */
    bool entry_is_zip64;
} zip_writer;

/* Writes `header`, and empties it. */
static inline bool zip_write_header(zip_writer *zip, failure *why)
{
    const size_t size = zip->header.size;
    zip->header.size = 0;
    return output_write(zip->out, zip->header.data, size, why);
}

static inline bool zip_needs_alignment(const zip_writer *zip, const entry *described)
{
    return zip->aligns_stored && described->method == METHOD_STORE &&
           described->type == ENTRY_FILE && described->cipher == CIPHER_NONE;
}

/* An entry whose sizes and CRC are known. The writer takes packed_size bytes from `payload`. */
bool zip_write_entry(zip_writer *zip, const entry *whole, const uint8_t *payload, failure *why);

/* An entry whose payload the caller writes to the output bit by bit. At first only its size is
 * known, if that. `may_grow` says that the payload could turn out larger than the content. */
bool zip_begin_entry(zip_writer *zip, const entry *open, bool may_grow, failure *why);
bool zip_end_entry(zip_writer *zip, const entry *whole, span index, failure *why);
/* Takes back the entry that was begun. In a pipe its bytes stay, but it is not listed. */
bool zip_drop_entry(zip_writer *zip, failure *why);

/* Writes `link` with the payload of an earlier entry of a seekable output. `record` is what the
 * size of `directory` was just before that entry. */
bool zip_repeat_entry(zip_writer *zip, const entry *link, size_t record, failure *why);

/* Takes such an earlier entry out of the directory. Its bytes stay. */
void zip_unlist_entry(zip_writer *zip, size_t record);

bool zip_finish(zip_writer *zip, span comment, failure *why);
void zip_writer_free(zip_writer *zip);

#endif
