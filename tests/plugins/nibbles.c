/* A plugin for a made-up kind of file, which only it can shrink.
 *
 * Such a file begins with "NIBS" and a key. From byte 16 on, the high half of each byte follows
 * from its position and the key, and looks like noise. The low halves are the data. -DFAULT picks a
 * flaw. */
#include "sdk/pleat_codec.h"

#include <string.h>

enum { NONE, NO_RECOGNISER, DECODES_WRONGLY, FAILS, WANTS_TINY_PARTS };

#ifndef FAULT
#define FAULT NONE
#endif

/* A payload is the key, the block's position, its first bytes as they are, and the low halves. */
enum { KEY_AT = 4, VERBATIM = 16, PREFIX = 1 + sizeof(uint64_t) + VERBATIM };

static uint8_t high_half(uint8_t key, uint64_t position)
{
    return (uint8_t)((position * position * UINT64_C(0x9E3779B97F4A7C15) >> 56) ^ key) & 0xF0;
}

static size_t payload_size(size_t raw_size)
{
    return PREFIX + (raw_size - VERBATIM + 1) / 2;
}

static int recognise(pleat_file *file, const uint8_t *head, size_t head_size)
{
    if (head_size <= VERBATIM || memcmp(head, "NIBS", 4) != 0)
        return 0;
    file->note[0] = head[KEY_AT];
    if (FAULT == WANTS_TINY_PARTS)
        file->part_size = 1;
    return 1;
}

static pleat_status encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size)
{
    const pleat_file *file = pleat_file_of(call);
    if (FAULT == FAILS)
        return pleat_fail(call, PLEAT_UNSUPPORTED, "out of sorts");
    if (file == NULL || raw_size <= VERBATIM || payload_size(raw_size) > capacity)
        return PLEAT_DECLINED;
    *coded_size = payload_size(raw_size);
    memset(coded, 0, *coded_size);
    coded[0] = FAULT == NO_RECOGNISER ? raw[KEY_AT] : (uint8_t)file->note[0];
    memcpy(coded + 1, &file->position, sizeof file->position);
    memcpy(coded + PREFIX - VERBATIM, raw, VERBATIM);
    for (size_t i = VERBATIM; i < raw_size; i++) {
        if ((raw[i] & 0xF0) != high_half(coded[0], file->position + i))
            return PLEAT_DECLINED;
        coded[PREFIX + (i - VERBATIM) / 2] |= (uint8_t)((raw[i] & 0x0F) << i % 2 * 4);
    }
    return PLEAT_OK;
}

static pleat_status decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                           size_t raw_size)
{
    uint64_t position;
    if (raw_size <= VERBATIM || coded_size != payload_size(raw_size))
        return pleat_fail(call, PLEAT_DAMAGED, "the size is wrong");
    memcpy(&position, coded + 1, sizeof position);
    memcpy(raw, coded + PREFIX - VERBATIM, VERBATIM);
    for (size_t i = VERBATIM; i < raw_size; i++)
        raw[i] = high_half(coded[0], position + i) |
                 (coded[PREFIX + (i - VERBATIM) / 2] >> i % 2 * 4 & 0x0F);
    raw[raw_size - 1] ^= FAULT == DECODES_WRONGLY;
    return PLEAT_OK;
}

static const pleat_block_codec block = {sizeof block, NULL, encode, decode};
static const pleat_recogniser recogniser = {sizeof recogniser, 1, recognise};
static const pleat_codec nibbles = {.size = sizeof nibbles,
                                    .id = 0xD7E4,
                                    .name = "nibbles",
                                    .summary = "for a made-up kind of file",
                                    .block = &block,
                                    .block_size = 1 << 20,
                                    .recogniser = FAULT == NO_RECOGNISER ? NULL : &recogniser};
static const pleat_codec *const codecs[] = {&nibbles, NULL};
const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};
