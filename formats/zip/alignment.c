#include "formats/zip/alignment.h"

#include "formats/zip/extra.h"

/* The field of Android's apksigner: the alignment in two bytes, then zeros. A library is aligned to
 * the largest page that Android uses. */
enum { EXTRA_ALIGNMENT = 0xD935, FIELD_MIN = EXTRA_HEADER_SIZE + 2, WORD = 4, PAGE = 16384 };

static uint16_t alignment_of(const entry *described)
{
    const uint32_t length = described->name_length;
    return length > 3 && memcmp(described->name + length - 3, ".so", 3) == 0 ? PAGE : WORD;
}

/* zipalign pads with loose zeros, which read as fields with the ID 0. */
static void drop_padding(buffer *header, size_t extra_at)
{
    span rest = {header->data + extra_at, header->size - extra_at};
    uint16_t id;
    span body;
    for (header->size = extra_at; take_extra(&rest, &id, &body);) {
        if (id == 0 || id == EXTRA_ALIGNMENT)
            continue;
        memmove(header->data + header->size, body.data - EXTRA_HEADER_SIZE,
                EXTRA_HEADER_SIZE + body.size);
        header->size += EXTRA_HEADER_SIZE + body.size;
    }
}

bool zip_align_header(buffer *header, const entry *described, uint64_t offset, failure *why)
{
    const uint16_t alignment = alignment_of(described);
    if ((offset + header->size) % alignment == 0)
        return true;
    const size_t extra_at = LOCAL_SIZE + (size_t)get16(header->data + LOCAL_NAME_LENGTH);
    drop_padding(header, extra_at);
    const size_t size = FIELD_MIN + (size_t)(-(offset + header->size + FIELD_MIN) % alignment);
    if (header->size + size - extra_at > OVERFLOW_16)
        return fail(why, FAILURE_UNSUPPORTED, "%s has no room in its header to be aligned",
                    described->name);
    if (!buffer_reserve(header, size, why))
        return false;
    uint8_t *const field = memset(header->data + header->size, 0, size);
    put16(field + EXTRA_HEADER_SIZE, alignment);
    close_extra(field, EXTRA_ALIGNMENT, field + size);
    header->size += size;
    put16(header->data + LOCAL_EXTRA_LENGTH, (uint16_t)(header->size - extra_at));
    return true;
}
