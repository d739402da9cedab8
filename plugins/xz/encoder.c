/* Codes a piece as raw LZMA2. See framing.h for how pieces become a stream. */
#include "plugins/xz/arena.h"
#include "plugins/xz/framing.h"
#include "plugins/xz/xz_codec.h"

#include <stdbool.h>

enum { MIB = 1 << 20 };

/* A piece starts with an empty dictionary, so it is at least as long as the preset's. */
const uint32_t xz_piece_sizes[XZ_MAX_LEVEL] = {4 * MIB,  8 * MIB,  8 * MIB,  8 * MIB, 16 * MIB,
                                               16 * MIB, 32 * MIB, 32 * MIB, 64 * MIB};

/* The dictionary shrinks to the input, and with it the tables that have to be cleared. */
static lzma_options_lzma options_for(const pleat_call *call, size_t raw_size)
{
    lzma_options_lzma options = {0};
    lzma_lzma_preset(&options, (uint32_t)call->level);
    const int64_t most = call->options != NULL ? call->options[XZ_OPTION_DICTIONARY] : INT64_MAX;
    if (most < options.dict_size)
        options.dict_size = (uint32_t)most;
    if (raw_size < options.dict_size)
        options.dict_size = raw_size > LZMA_DICT_SIZE_MIN ? (uint32_t)raw_size : LZMA_DICT_SIZE_MIN;
    return options;
}

size_t xz_encoder_memory(const pleat_call *call, size_t raw_size)
{
    lzma_options_lzma options = options_for(call, raw_size);
    const lzma_filter filters[] = {{LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    return (size_t)lzma_raw_encoder_memusage(filters) + ARENA_SLACK;
}

static size_t dictionary_to_declare(const pleat_piece *piece, int level, uint32_t used)
{
    if ((piece->flags & PLEAT_PIECE_LAST) != 0)
        return used;
    const size_t usual = xz_piece_sizes[level - 1];
    return piece->raw_size > usual ? piece->raw_size : usual;
}

pleat_status xz_encode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *raw,
                             uint8_t *coded, size_t capacity)
{
    if (capacity < XZ_HEADERS_SIZE + XZ_MAX_TRAILER_SIZE)
        return PLEAT_NO_ROOM;
    lzma_options_lzma options = options_for(call, piece->raw_size);
    const bool first = (piece->flags & PLEAT_PIECE_FIRST) != 0;
    size_t size = 0;
    if (first) {
        piece->note[XZ_NOTE_DICTIONARY] =
            xz_write_headers(coded, dictionary_to_declare(piece, call->level, options.dict_size));
        size = XZ_HEADERS_SIZE;
    }

    arena memory;
    const lzma_allocator allocator = arena_start(&memory, call);
    const lzma_filter filters[] = {{LZMA_FILTER_LZMA2, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    const lzma_ret result = lzma_raw_buffer_encode(filters, &allocator, raw, piece->raw_size, coded,
                                                   &size, capacity - XZ_MAX_TRAILER_SIZE);
    if (result == LZMA_BUF_ERROR)
        return PLEAT_NO_ROOM;
    if (result == LZMA_MEM_ERROR)
        return pleat_fail(call, PLEAT_NO_MEMORY, "liblzma needs more memory than it announced");
    if (result != LZMA_OK)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "this liblzma cannot write LZMA2 at this level");

    const uint32_t crc = lzma_crc32(raw, piece->raw_size, 0);
    piece->note[XZ_NOTE_CRC] = crc;
    size--; /* LZMA2_END belongs to the trailer */
    if (first && (piece->flags & PLEAT_PIECE_LAST) != 0)
        size += xz_write_trailer(coded + size, size, piece->raw_size, crc);
    piece->coded_size = size;
    return PLEAT_OK;
}
