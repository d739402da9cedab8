/* Writes the headers of a 7z file whose folders are each a chain over one packed stream. */
#ifndef PLEAT_FORMATS_SEVENZIP_COMPOSE_H
#define PLEAT_FORMATS_SEVENZIP_COMPOSE_H

#include "formats/entry.h"
#include "formats/sevenzip/cipher.h"
#include "formats/sevenzip/spec.h"

typedef struct sevenzip_step {
    uint64_t method;
    uint64_t size; /* of what it decodes to */
    uint8_t properties[SEVENZIP_CIPHER_PROPERTIES_SIZE];
    uint8_t properties_size;
} sevenzip_step;

typedef struct sevenzip_chain {
    sevenzip_step steps[3]; /* in the order of decoding: any cipher, the codec, any filter */
    size_t step_count;
    uint64_t packed_size;
    size_t file_count;
} sevenzip_chain;

typedef struct sevenzip_layout {
    const sevenzip_chain *folders;
    size_t folder_count;
    /* Those with content come in the order of the folders, and have their CRC-32. */
    const entry *entries;
    size_t entry_count;
} sevenzip_layout;

/* These two append to `out`. An archive without entries has no header. */
bool sevenzip_compose_header(buffer *out, const sevenzip_layout *layout, failure *why);
bool sevenzip_compose_encoded_header(buffer *out, const sevenzip_chain *holder, uint64_t offset,
                                     uint32_t crc32, failure *why);
/* Offsets count from the end of the start header. */
void sevenzip_compose_start(uint8_t out[SEVENZIP_START_SIZE], uint64_t offset, span header);

#endif
