#include "formats/cab.h"

/* [MS-CAB] 2.1 to 2.4: CFHEADER, CFFOLDER, CFFILE and CFDATA */
enum { HEADER_SIZE = 36, FILES_AT = 16, FOLDER_COUNT_AT = 26, FILE_COUNT_AT = 28, FLAGS_AT = 30 };
enum { HAS_PREVIOUS = 1, HAS_NEXT = 2, HAS_RESERVES = 4, RESERVES_SIZE = 4, MAX_TEXT = 256 };
enum { FOLDER_SIZE = 8, BLOCK_COUNT_AT = 4 };
enum { FILE_SIZE = 16, OFFSET_AT = 4, FOLDER_AT = 8, ATTRIBUTES_AT = 14, NAME_IS_UTF8 = 0x80 };
enum { FIRST_SPLIT_FOLDER = 0xFFFD };
enum { BLOCK_HEADER_SIZE = 8, PACKED_SIZE_AT = 4, RAW_SIZE_AT = 6 };

typedef struct cab_folder {
    uint64_t next_block; /* the first that has not passed its check */
    uint16_t blocks_left;
    uint64_t sound_size; /* of the content before that block */
} cab_folder;

static bool take_text(input *in, span *text, failure *why)
{
    if (!input_fill(in, MAX_TEXT + 1, why))
        return false;
    const span bytes = input_at_hand(in);
    *text = (span){bytes.data, strnlen((const char *)bytes.data, bytes.size)};
    if (text->size > MAX_TEXT)
        return fail(why, FAILURE_DAMAGED, "damaged: a name in the cabinet has no end");
    span with_nul;
    return input_take(in, text->size + 1, &with_nul, why);
}

static bool read_folders(cabinet *cab, uint16_t flags, size_t count, failure *why)
{
    span bytes;
    size_t reserve = 0;
    if (flags & HAS_RESERVES) {
        if (!input_take(&cab->in, RESERVES_SIZE, &bytes, why))
            return false;
        reserve = bytes.data[2];
        cab->block_reserve = bytes.data[3];
        input_seek(&cab->in, input_position(&cab->in) + get16(bytes.data));
    }
    /* The names of a neighbouring cabinet and of its disk. */
    for (int i = 2 * __builtin_popcount(flags & (HAS_PREVIOUS | HAS_NEXT)); i > 0; i--) {
        if (!take_text(&cab->in, &bytes, why))
            return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (!input_take(&cab->in, FOLDER_SIZE + reserve, &bytes, why))
            return false;
        const cab_folder folder = {cab->start + get32(bytes.data),
                                   get16(bytes.data + BLOCK_COUNT_AT), 0};
        if (!array_push(&cab->folders, folder, why))
            return false;
    }
    return true;
}

static bool read_file(cabinet *cab, failure *why)
{
    span bytes;
    if (!input_take(&cab->in, FILE_SIZE, &bytes, why))
        return false;
    cab_file file = {.is_utf8 = get16(bytes.data + ATTRIBUTES_AT) & NAME_IS_UTF8,
                     .folder = get16(bytes.data + FOLDER_AT),
                     .end = (uint64_t)get32(bytes.data + OFFSET_AT) + get32(bytes.data)};
    if (!take_text(&cab->in, &bytes, why))
        return false;
    file.name.data = (uint8_t *)arena_text(&cab->names, (const char *)bytes.data, bytes.size, why);
    file.name.size = bytes.size;
    return file.name.data != NULL && array_push(&cab->files, file, why);
}

bool cab_read(cabinet *cab, source *file, uint64_t start, failure *why)
{
    *cab = (cabinet){.in = {.from = file}, .start = start};
    uint8_t header[HEADER_SIZE];
    if (!source_read(file, start, header, sizeof header, why))
        return false;
    const uint16_t flags = get16(header + FLAGS_AT);
    cab->is_in_set = flags & (HAS_PREVIOUS | HAS_NEXT);
    input_seek(&cab->in, start + HEADER_SIZE);
    bool ok = read_folders(cab, flags, get16(header + FOLDER_COUNT_AT), why);
    input_seek(&cab->in, start + get32(header + FILES_AT));
    for (size_t i = get16(header + FILE_COUNT_AT); ok && i > 0; i--)
        ok = read_file(cab, why);
    return ok;
}

/* 3.1: the XOR of little-endian words, and of the bytes left over, which count as big-endian. */
static uint32_t sum_of(span bytes)
{
    uint32_t sum = 0;
    for (span word; take_span(&bytes, sizeof sum, &word);)
        sum ^= get32(word.data);
    uint32_t rest = 0;
    for (size_t i = 0; i < bytes.size; i++)
        rest = rest << 8 | bytes.data[i];
    return sum ^ rest;
}

/* A checksum of zero means none. Writers differ on whether it covers the reserved field. */
static bool check_block(cabinet *cab, cab_folder *folder, failure *why)
{
    span header, data;
    input_seek(&cab->in, folder->next_block);
    if (!input_take(&cab->in, BLOCK_HEADER_SIZE + cab->block_reserve, &header, why))
        return false;
    const uint32_t expected = get32(header.data);
    const uint16_t raw_size = get16(header.data + RAW_SIZE_AT);
    const uint32_t sizes = get32(header.data + PACKED_SIZE_AT);
    const uint32_t reserve = sum_of((span){header.data + BLOCK_HEADER_SIZE, cab->block_reserve});
    if (!input_take(&cab->in, get16(header.data + PACKED_SIZE_AT), &data, why))
        return false;
    const uint32_t sum = sum_of(data) ^ sizes;
    if (expected != 0 && expected != sum && expected != (sum ^ reserve))
        return fail(why, FAILURE_DAMAGED, "damaged: a block of the cabinet fails its checksum");
    *folder = (cab_folder){input_position(&cab->in), (uint16_t)(folder->blocks_left - 1),
                           folder->sound_size + raw_size};
    return true;
}

bool cab_check_file(cabinet *cab, const cab_file *file, failure *why)
{
    if (file->folder >= FIRST_SPLIT_FOLDER)
        return fail(why, FAILURE_UNSUPPORTED,
                    "it is split over several cabinets, which pleat does not join");
    if (file->folder >= cab->folders.count)
        return fail(why, FAILURE_DAMAGED, "damaged: its folder is not in the cabinet");
    cab_folder *folder = &cab->folders.items[file->folder];
    while (folder->sound_size < file->end && folder->blocks_left > 0) {
        if (!check_block(cab, folder, why))
            return false;
    }
    return true;
}

void cab_free(cabinet *cab)
{
    input_free(&cab->in);
    array_free(&cab->folders);
    array_free(&cab->files);
    arena_free(&cab->names);
}
