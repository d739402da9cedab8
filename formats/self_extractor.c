#include "formats/self_extractor.h"

#include "formats/base/crc32.h"
#include "formats/sevenzip/header.h"
#include "formats/sniff.h"

/* No known program of this kind is longer. */
enum { MAX_PROGRAM_SIZE = 8 << 20 };

static bool is_7z_header(span at)
{
    sevenzip_start start;
    failure ignored;
    return at.size >= SEVENZIP_START_SIZE && sevenzip_parse_start(at.data, &start, &ignored);
}

/* The main header follows the signature, and begins with its CRC: 16 bits in RAR 4, 32 in RAR 5. */
static bool is_rar_header(span at)
{
    enum { VERSION_AT = 6, RAR4_HEADER = 7, RAR4_SIZE = 13, RAR5_HEADER = 8 };
    if (at.size < RAR4_HEADER + RAR4_SIZE)
        return false;
    if (at.data[VERSION_AT] == 0)
        return get16(at.data + RAR4_HEADER) ==
               (uint16_t)crc32_update(0, at.data + RAR4_HEADER + 2, RAR4_SIZE - 2);
    const uint8_t *const covered = at.data + RAR5_HEADER + 4;
    span rest = {covered, at.size - RAR5_HEADER - 4};
    uint64_t size;
    span body;
    return take_varint(&rest, &size) && size <= UINT16_MAX && take_span(&rest, size, &body) &&
           get32(at.data + RAR5_HEADER) == crc32_update(0, covered, (size_t)(rest.data - covered));
}

/* [MS-CAB] 2.1: the reserved fields are zero, and the version is 1.3. */
static bool is_cab_header(span at)
{
    enum { SIZE = 36, VERSION_AT = 24 };
    return at.size >= SIZE && get32(at.data + 4) == 0 && get32(at.data + 12) == 0 &&
           get32(at.data + 20) == 0 && get16(at.data + VERSION_AT) == 0x0103;
}

/* Only headers of levels 0 and 1, which self-extractors have, begin with their size and sum. */
static bool is_lha_header(span at)
{
    enum { SUMMED_AT = 2, LEVEL_AT = 20 };
    if (!sniff_lha(at) || at.data[LEVEL_AT] > 1 || at.data[0] < LEVEL_AT ||
        at.size - SUMMED_AT < at.data[0])
        return false;
    unsigned sum = 0;
    for (size_t i = 0; i < at.data[0]; i++)
        sum += at.data[SUMMED_AT + i];
    return (uint8_t)sum == at.data[1];
}

static const struct signature {
    sfx_kind kind;
    const char *magic;
    bool (*is_header)(span at);
    size_t magic_at; /* in the header */
} signatures[] = {
    {SFX_7Z, SEVENZIP_MAGIC, is_7z_header, 0},
    {SFX_RAR, "Rar!\x1A\x07", is_rar_header, 0},
    {SFX_CAB, "MSCF", is_cab_header, 0},
    {SFX_LHA, "-lh", is_lha_header, 2},
};

/* Replaces what was found only with something earlier. */
static void search(span bytes, const struct signature *wanted, sfx_payload *found)
{
    const uint8_t *const end = bytes.data + bytes.size;
    for (const uint8_t *at = bytes.data + min_size(bytes.size, wanted->magic_at);
         (at = memmem(at, (size_t)(end - at), wanted->magic, strlen(wanted->magic))) != NULL;
         at++) {
        const size_t offset = (size_t)(at - bytes.data) - wanted->magic_at;
        if (found->kind != SFX_NONE && offset > found->offset)
            return;
        if (wanted->is_header((span){bytes.data + offset, bytes.size - offset}))
            *found = (sfx_payload){wanted->kind, offset};
    }
}

bool self_extractor_find(source *file, uint64_t limit, sfx_payload *found, failure *why)
{
    buffer front = {0};
    const size_t size = min_size(MAX_PROGRAM_SIZE, limit);
    const bool ok =
        buffer_reserve(&front, size, why) && source_read(file, 0, front.data, size, why);
    *found = (sfx_payload){SFX_NONE, 0};
    for (size_t i = 0; ok && i < COUNT_OF(signatures); i++)
        search((span){front.data, size}, &signatures[i], found);
    buffer_free(&front);
    return ok;
}
