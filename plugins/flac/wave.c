/* The layout of a WAV file: RIFF, its big-endian twin RIFX, and RF64 and BW64 with 64-bit sizes. */
#include "plugins/flac/chunks.h"

/* The "fmt " chunk: Microsoft's WAVEFORMATEX and WAVEFORMATEXTENSIBLE. */
enum {
    FORMAT_TAG_AT = 0,
    CHANNELS_AT = 2,
    BLOCK_ALIGN_AT = 12,
    BITS_PER_SAMPLE_AT = 14,
    FORMAT_SIZE = 16,
    SUBFORMAT_AT = 24, /* a GUID, whose first field is a format tag */
    EXTENSIBLE_SIZE = 40
};

enum { TAG_PCM = 1, TAG_EXTENSIBLE = 0xFFFE };

/* The "ds64" chunk of EBU Tech 3306. */
enum { LARGE_DATA_SIZE_AT = 8, LARGE_SIZES_SIZE = 16 };

static bool is_pcm(const chunk_walk *walk, const chunk *found)
{
    const unsigned tag = field16(walk, found->body + FORMAT_TAG_AT);
    if (tag != TAG_EXTENSIBLE || !chunk_shows(found, EXTENSIBLE_SIZE))
        return tag == TAG_PCM;
    /* In RIFX, writers swap either the GUID's first 32 bits or only the tag's 16. */
    const uint8_t *subformat = found->body + SUBFORMAT_AT;
    return field32(walk, subformat) == TAG_PCM || field16(walk, subformat) == TAG_PCM;
}

static bool read_format(pcm_format *format, const chunk_walk *walk, const chunk *found)
{
    if (!chunk_shows(found, FORMAT_SIZE) || !is_pcm(walk, found))
        return false;
    format->channels = field16(walk, found->body + CHANNELS_AT);
    format->width = (field16(walk, found->body + BITS_PER_SAMPLE_AT) + 7) / 8;
    /* Only the block alignment shows a container that is wider than the samples need. */
    const unsigned stride = field16(walk, found->body + BLOCK_ALIGN_AT);
    if (format->channels > 0 && stride % format->channels == 0 && stride > pcm_stride(format))
        format->width = stride / format->channels;
    format->is_big_endian = walk->is_big_endian;
    format->is_unsigned = format->width == 1;
    return true;
}

static bool is_wave(const uint8_t *head, size_t head_size)
{
    return head_size >= FILE_HEADER_SIZE && is_named(head + FORM_TYPE_AT, "WAVE") &&
           (is_named(head, "RIFF") || is_named(head, "RIFX") || is_named(head, "RF64") ||
            is_named(head, "BW64"));
}

bool layout_of_wave(sound_layout *layout, const uint8_t *head, size_t head_size)
{
    if (!is_wave(head, head_size))
        return false;
    chunk_walk walk = {head, head_size, is_named(head, "RIFX"), FILE_HEADER_SIZE};
    uint64_t large_size = 0;
    bool has_format = false;
    bool has_samples = false;
    for (chunk found; !(has_format && has_samples) && chunk_next(&walk, &found);) {
        if (is_named(found.name, "ds64") && chunk_shows(&found, LARGE_SIZES_SIZE)) {
            large_size = load_le64(found.body + LARGE_DATA_SIZE_AT);
        } else if (is_named(found.name, "fmt ")) {
            if (!read_format(&layout->format, &walk, &found))
                return false;
            has_format = true;
        } else if (is_named(found.name, "data")) {
            layout->begin = found.position;
            layout->end =
                end_of_samples(found.position, found.size == UINT32_MAX ? large_size : found.size);
            has_samples = true;
        }
    }
    if (!has_samples) {
        /* A large chunk runs past the head. Most likely the samples come next. */
        layout->begin = walk.next + CHUNK_HEADER_SIZE;
        layout->end = end_of_samples(layout->begin, large_size);
    }
    return has_format;
}
