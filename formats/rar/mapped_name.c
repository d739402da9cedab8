#include "formats/rar/mapped_name.h"

#include <string.h>

/* U+FFFE, and U+E080 to U+E0FF, in UTF-8. The low seven bits of the byte end the sequence. */
#define MARK "\xEF\xBF\xBE"
enum { SEQUENCE_SIZE = 3, MAPPED_FIRST = 0xEE, MAPPED_SECOND = 0x82 };
enum { TRAIL_MASK = 0xC0, TRAIL = 0x80, TRAIL_BITS = 6 };

bool rar_name_is_mapped(span utf8)
{
    return memmem(utf8.data, utf8.size, MARK, SEQUENCE_SIZE) != NULL;
}

static bool is_mapped_byte(const uint8_t sequence[SEQUENCE_SIZE])
{
    return sequence[0] == MAPPED_FIRST && (sequence[1] & ~1) == MAPPED_SECOND &&
           (sequence[2] & TRAIL_MASK) == TRAIL;
}

bool rar_unmap_name(span utf8, buffer *bytes, failure *why)
{
    bytes->size = 0;
    if (!buffer_reserve(bytes, utf8.size, why))
        return false;
    for (size_t at = 0; at < utf8.size;) {
        const uint8_t *next = utf8.data + at;
        const bool has_room = utf8.size - at >= SEQUENCE_SIZE;
        if (has_room && memcmp(next, MARK, SEQUENCE_SIZE) == 0) {
            at += SEQUENCE_SIZE;
        } else if (has_room && is_mapped_byte(next)) {
            bytes->data[bytes->size++] = (uint8_t)(next[1] << TRAIL_BITS | (next[2] & ~TRAIL_MASK));
            at += SEQUENCE_SIZE;
        } else {
            bytes->data[bytes->size++] = utf8.data[at++];
        }
    }
    return true;
}
