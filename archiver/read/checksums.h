/* The CRC-32 and the digest by which content is checked, as far as its format records them. */
#ifndef PLEAT_ARCHIVER_READ_CHECKSUMS_H
#define PLEAT_ARCHIVER_READ_CHECKSUMS_H

#include "formats/base/digest.h"
#include "formats/entry.h"

typedef struct checksums {
    const uint8_t *digest; /* or NULL */
    uint32_t crc32;
    bool has_crc32;
} checksums;

static inline checksums checksums_of(const entry *described)
{
    return (checksums){described->digest, described->crc32, described->has_crc32};
}

/* Compares sums that the caller has computed. Each is read only if it is expected. */
bool checksums_match(checksums expected, uint32_t crc32, const uint8_t *digest, failure *why);
/* Checks content in memory. The caller computes its digest, so that it can hash many at once. */
bool checksums_match_content(checksums expected, span content, const uint8_t *digest, failure *why);

/* Sums content that comes bit by bit. */
typedef struct running_sums {
    digest_state digest;
    checksums expected;
    uint64_t size; /* of the content so far */
    uint32_t crc32;
} running_sums;

void running_sums_start(running_sums *sums, checksums expected);
void running_sums_add(running_sums *sums, span bytes);
bool running_sums_check(running_sums *sums, failure *why);

#endif
