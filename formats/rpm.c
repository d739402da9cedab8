#include "formats/rpm.h"

#include "formats/base/big_endian.h"
#include "formats/base/nettle_digest.h"

#include <nettle/md5.h>
#include <nettle/nettle-meta.h>
#include <nettle/sha1.h>
#include <nettle/sha2.h>
#include <stdio.h>

/* LSB Core, "Package File Format". A header is a preamble, an index of tags, and their values. */
#define HEADER_MAGIC "\x8E\xAD\xE8\x01"
enum { LEAD_SIZE = 96, PREAMBLE_SIZE = 16, COUNT_AT = 8, STORE_SIZE_AT = 12, ALIGNMENT = 8 };
enum { TAG_SIZE = 16, TAG_OFFSET_AT = 8, MAX_HEADER = 256 << 20, CHUNK_SIZE = 256 << 10 };
enum { SIGNATURE_SHA1 = 269, SIGNATURE_SHA256 = 273, SIGNATURE_SIZE = 1000, SIGNATURE_MD5 = 1004 };
enum { TAG_PAYLOAD_DIGEST = 5092, TAG_PAYLOAD_DIGEST_KIND = 5093, KIND_SHA256 = 8 };

typedef struct rpm_header {
    buffer bytes;
    size_t count;
    uint64_t start;
    uint64_t end;
} rpm_header;

static bool read_header(source *file, uint64_t size, uint64_t start, rpm_header *header,
                        failure *why)
{
    uint8_t preamble[PREAMBLE_SIZE];
    if (!source_read(file, start, preamble, sizeof preamble, why))
        return false;
    const uint64_t length = PREAMBLE_SIZE + (uint64_t)get32_be(preamble + COUNT_AT) * TAG_SIZE +
                            get32_be(preamble + STORE_SIZE_AT);
    if (memcmp(preamble, HEADER_MAGIC, strlen(HEADER_MAGIC)) != 0 || length > MAX_HEADER)
        return fail(why, FAILURE_DAMAGED, "damaged: an rpm header cannot be read");
    if (start + length > size)
        return fail_truncated(why);
    *header = (rpm_header){{0}, get32_be(preamble + COUNT_AT), start, start + length};
    if (!buffer_reserve(&header->bytes, (size_t)length, why))
        return false;
    header->bytes.size = (size_t)length;
    return source_read(file, start, header->bytes.data, header->bytes.size, why);
}

/* From the tag's value to the header's end. The data is NULL if there is no such tag. */
static span find_tag(const rpm_header *header, uint32_t wanted)
{
    const uint8_t *tags = header->bytes.data + PREAMBLE_SIZE;
    const size_t store_size = header->bytes.size - PREAMBLE_SIZE - header->count * TAG_SIZE;
    for (size_t i = 0; i < header->count; i++) {
        const size_t offset = min_size(store_size, get32_be(tags + i * TAG_SIZE + TAG_OFFSET_AT));
        if (get32_be(tags + i * TAG_SIZE) == wanted)
            return (span){tags + header->count * TAG_SIZE + offset, store_size - offset};
    }
    return (span){NULL, 0};
}

static bool has_number(span value, uint32_t *number)
{
    *number = value.size >= sizeof *number ? get32_be(value.data) : 0;
    return value.size >= sizeof *number;
}

typedef struct rpm_digest {
    const char *subject;
    const struct nettle_hash *kind;
    span expected;
    bool is_hex;
    uint64_t start;
    uint64_t end;
} rpm_digest;

static bool is_expected(const rpm_digest *digest, const uint8_t *found)
{
    const size_t size = digest->kind->digest_size;
    char hex[2 * SHA256_DIGEST_SIZE + 1];
    for (size_t i = 0; i < size; i++)
        snprintf(hex + 2 * i, sizeof "ff", "%02x", found[i]);
    const span actual =
        digest->is_hex ? (span){(const uint8_t *)hex, 2 * size} : (span){found, size};
    return digest->expected.size >= actual.size &&
           memcmp(digest->expected.data, actual.data, actual.size) == 0;
}

static bool check_digest(input *in, const rpm_digest *digest, failure *flaw, failure *why)
{
    if (digest->expected.data == NULL || flaw->kind != FAILURE_NONE)
        return true;
    union {
        struct md5_ctx md5;
        struct sha1_ctx sha1;
        struct sha256_ctx sha256;
    } state;
    digest->kind->init(&state);
    for (input_seek(in, digest->start); input_position(in) < digest->end;) {
        span chunk;
        if (!input_take(in, min_size(CHUNK_SIZE, digest->end - input_position(in)), &chunk, why))
            return false;
        digest->kind->update(&state, chunk.size, chunk.data);
    }
    uint8_t found[SHA256_DIGEST_SIZE];
    FINISH_DIGEST(digest->kind->digest, &state, digest->kind->digest_size, found);
    if (!is_expected(digest, found))
        failure_set(flaw, FAILURE_DAMAGED, "damaged: %s fails its %s digest", digest->subject,
                    digest->kind->name);
    return true;
}

static bool check_digests(source *file, uint64_t size, const rpm_header *signature,
                          const rpm_header *header, failure *flaw, failure *why)
{
    uint32_t number;
    if (has_number(find_tag(signature, SIGNATURE_SIZE), &number) && number > size - header->start)
        (void)fail_truncated(flaw);
    const bool is_sha256 =
        has_number(find_tag(header, TAG_PAYLOAD_DIGEST_KIND), &number) && number == KIND_SHA256;
    const rpm_digest digests[] = {
        {"the rpm header", &nettle_sha256, find_tag(signature, SIGNATURE_SHA256), true,
         header->start, header->end},
        {"the rpm header", &nettle_sha1, find_tag(signature, SIGNATURE_SHA1), true, header->start,
         header->end},
        {"the package's content", &nettle_sha256,
         is_sha256 ? find_tag(header, TAG_PAYLOAD_DIGEST) : (span){NULL, 0}, true, header->end,
         size},
        {"the package", &nettle_md5, find_tag(signature, SIGNATURE_MD5), false, header->start,
         size},
    };
    input in = {.from = file};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(digests); i++)
        ok = check_digest(&in, &digests[i], flaw, why);
    input_free(&in);
    return ok;
}

bool rpm_find_payload(source *file, uint64_t size, uint64_t *offset, failure *flaw, failure *why)
{
    rpm_header signature = {0};
    rpm_header header = {0};
    const bool ok = read_header(file, size, LEAD_SIZE, &signature, why) &&
                    read_header(file, size, (signature.end + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT,
                                &header, why) &&
                    check_digests(file, size, &signature, &header, flaw, why);
    *offset = header.end;
    buffer_free(&signature.bytes);
    buffer_free(&header.bytes);
    return ok;
}
