#include "formats/self_extractor.h"

#include "formats/base/crc32.h"
#include "formats/cab/cabinet.h"
#include "formats/lha/header.h"
#include "formats/sevenzip/header.h"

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

static const struct signature {
    sfx_kind kind;
    const char *magic;
    bool (*is_header)(span at);
    size_t magic_at; /* in the header */
} signatures[] = {
    {SFX_7Z, SEVENZIP_MAGIC, is_7z_header, 0},      {SFX_RAR, "Rar!\x1A\x07", is_rar_header, 0},
    {SFX_CAB, CAB_MAGIC, cab_is_header, 0},         {SFX_LHA, "-lh", lha_is_header, LHA_METHOD_AT},
    {SFX_LHA, "-lz", lha_is_header, LHA_METHOD_AT}, {SFX_LHA, "-pm", lha_is_header, LHA_METHOD_AT},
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

/* The Amiga's LhASFX has its own help text in a small lha archive, behind its name. Returns where
 * the search for the real one is to begin, which for any other program is 0. */
static size_t skip_amiga_help(span program)
{
    static const uint8_t hunk_header[] = {0x00, 0x00, 0x03, 0xF3};
    static const char name[] = "LhASFX V1.2,";
    if (program.size < sizeof hunk_header ||
        memcmp(program.data, hunk_header, sizeof hunk_header) != 0)
        return 0;
    bool is_named = false;
    for (size_t at = 0; at < program.size; at++) {
        is_named |= span_has_at(program, at, name);
        if (lha_resembles_header((span){program.data + at, program.size - at}))
            return is_named ? at + 1 : 0;
    }
    return 0;
}

bool self_extractor_find_from(source *file, uint64_t start, uint64_t limit, sfx_payload *found,
                              failure *why)
{
    buffer front = {0};
    const size_t size = min_size(MAX_PROGRAM_SIZE, limit - start);
    *found = (sfx_payload){SFX_NONE, 0};
    const bool ok =
        buffer_reserve(&front, size, why) && source_read(file, start, front.data, size, why);
    const size_t skipped = ok ? skip_amiga_help((span){front.data, size}) : 0;
    for (size_t i = 0; ok && i < COUNT_OF(signatures); i++)
        search((span){front.data + skipped, size - skipped}, &signatures[i], found);
    if (found->kind != SFX_NONE)
        found->offset += start + skipped;
    buffer_free(&front);
    return ok;
}

bool self_extractor_find(source *file, uint64_t limit, sfx_payload *found, failure *why)
{
    return self_extractor_find_from(file, 0, limit, found, why);
}
