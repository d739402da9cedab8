#include "formats/code_pages/name_sample.h"

#include "formats/base/crc32.h"
#include "formats/base/utf8.h"

/* About 400 words. A dozen already leave little doubt. */
enum { SAMPLE_SIZE = 4096 };

/* No code page has a lower byte inside a character. Those are slashes, digits, spaces and dots. */
enum { LOWEST_TRAIL_BYTE = 0x40 };

bool name_sample_is_full(const name_sample *sample)
{
    return sample->words.size >= SAMPLE_SIZE;
}

static bool add_word(name_sample *sample, span word, failure *why)
{
    if (text_is_ascii((const char *)word.data, word.size))
        return true;
    const uint32_t hash = crc32_update(0, word.data, word.size) >> (32 - SAMPLE_HASH_BITS);
    const uint8_t bit = (uint8_t)(1U << hash % 8);
    if (sample->seen[hash / 8] & bit)
        return true;
    sample->seen[hash / 8] |= bit;
    if (!buffer_append_text(&sample->words, (const char *)word.data, word.size, why))
        return false;
    sample->words.size++;
    sample->count++;
    return true;
}

bool name_sample_add(name_sample *sample, span name, failure *why)
{
    for (size_t start = 0; start < name.size && !name_sample_is_full(sample);) {
        size_t end = start;
        while (end < name.size && name.data[end] >= LOWEST_TRAIL_BYTE)
            end++;
        if (!add_word(sample, (span){name.data + start, end - start}, why))
            return false;
        start = end + 1;
    }
    return true;
}
