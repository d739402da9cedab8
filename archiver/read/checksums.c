#include "archiver/read/checksums.h"

#include "formats/base/crc32.h"

bool checksums_match(checksums expected, uint32_t crc32, const uint8_t *digest, failure *why)
{
    if (expected.has_crc32 && crc32 != expected.crc32)
        return fail(why, FAILURE_DAMAGED, "damaged: the content fails its CRC-32 check");
    if (expected.digest != NULL && memcmp(digest, expected.digest, DIGEST_SIZE) != 0)
        return fail(why, FAILURE_DAMAGED, "damaged: the content fails its BLAKE2b digest check");
    return true;
}

bool checksums_match_content(checksums expected, span content, const uint8_t *digest, failure *why)
{
    const uint32_t crc32 = expected.has_crc32 ? crc32_update(0, content.data, content.size) : 0;
    return checksums_match(expected, crc32, digest, why);
}

void running_sums_start(running_sums *sums, checksums expected)
{
    *sums = (running_sums){.expected = expected};
    digest_start(&sums->digest);
}

void running_sums_add(running_sums *sums, span bytes)
{
    sums->size += bytes.size;
    if (sums->expected.has_crc32)
        sums->crc32 = crc32_update(sums->crc32, bytes.data, bytes.size);
    if (sums->expected.digest != NULL)
        digest_update(&sums->digest, bytes.data, bytes.size);
}

bool running_sums_check(running_sums *sums, failure *why)
{
    uint8_t digest[DIGEST_SIZE];
    digest_finish(&sums->digest, digest);
    return checksums_match(sums->expected, sums->crc32, digest, why);
}
