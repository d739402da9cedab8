/* The layout of an AIFF or AIFF-C file, after Apple's "Audio Interchange File Format" 1.3. */
#include "plugins/flac/chunks.h"
#include "plugins/flac/format.h"

/* The common chunk, "COMM". Only AIFF-C has the compression type. */
enum {
    CHANNELS_AT = 0,
    SAMPLE_SIZE_AT = 6,
    COMMON_SIZE = 18,
    COMPRESSION_TYPE_AT = 18,
    EXTENDED_COMMON_SIZE = 22
};

/* The sound data chunk, "SSND", begins with the offset of its samples, and a block size. */
enum { SOUND_HEADER_SIZE = 8 };

/* The bytes that guess_format() needs, and the most that it looks at. */
enum { MIN_GUESS_SIZE = 256, MAX_GUESS_SIZE = 8192 };

/* The compression types that are plain PCM. */
static const struct {
    const char *name;
    bool is_big_endian;
    bool is_unsigned;
} pcm_types[] = {
    {"NONE", true, false}, {"twos", true, false},  {"in24", true, false},
    {"in32", true, false}, {"sowt", false, false}, {"raw ", true, true},
};

static bool read_common(pcm_format *format, const chunk_walk *walk, const chunk *found,
                        bool has_type)
{
    if (!chunk_shows(found, has_type ? EXTENDED_COMMON_SIZE : COMMON_SIZE))
        return false;
    format->channels = field16(walk, found->body + CHANNELS_AT);
    format->width = (field16(walk, found->body + SAMPLE_SIZE_AT) + 7) / 8;
    format->is_big_endian = true;
    for (size_t i = 0; has_type && i < sizeof pcm_types / sizeof pcm_types[0]; i++) {
        if (is_named(found->body + COMPRESSION_TYPE_AT, pcm_types[i].name)) {
            format->is_big_endian = pcm_types[i].is_big_endian;
            format->is_unsigned = pcm_types[i].is_unsigned;
            return true;
        }
    }
    return !has_type;
}

/* How many bits the second differences of the samples would take for each 256 bytes, in this
 * format. */
static size_t roughness(const pcm_format *format, const uint8_t *bytes, size_t size)
{
    int32_t samples[MAX_GUESS_SIZE];
    const size_t count = size / pcm_stride(format);
    size_t bits = 0;
    for (size_t channel = 0; channel < format->channels; channel++) {
        pcm_load(format, bytes + channel * format->width, count, samples);
        for (size_t i = 2; i < count; i++) {
            const int64_t bend = samples[i] - 2 * (int64_t)samples[i - 1] + samples[i - 2];
            bits += bit_length((uint64_t)(bend < 0 ? -2 * bend - 1 : 2 * bend)) + 1;
        }
    }
    return 256 * bits / ((count - 2) * pcm_stride(format));
}

/* Finds the format in which the samples at the end of the head look smoothest. Where that is
 * silence, or too short to tell, the format is that of a CD. */
static pcm_format guess_format(const uint8_t *head, size_t head_size, uint64_t begin)
{
    pcm_format best = {.channels = 2, .width = 2, .is_big_endian = true};
    if (begin + MIN_GUESS_SIZE > head_size)
        return best;
    const size_t visible = head_size - (size_t)begin;
    const size_t size = visible < MAX_GUESS_SIZE ? visible : MAX_GUESS_SIZE;
    if (memcmp(head + head_size - size, head + head_size - size + 1, size - 1) == 0)
        return best;
    size_t least = SIZE_MAX;
    for (pcm_format format = {.width = 1, .is_big_endian = true}; format.width <= PCM_MAX_WIDTH;
         format.width++) {
        const size_t start = head_size - size - (visible - size) % format.width;
        for (format.channels = 1; format.channels <= MAX_CHANNELS; format.channels++) {
            const size_t bits = roughness(&format, head + start, size);
            if (bits < least) {
                least = bits;
                best = format;
            }
        }
    }
    return best;
}

static void read_sound(sound_layout *layout, const chunk *found)
{
    const uint32_t offset = found->visible >= SOUND_HEADER_SIZE ? load_be32(found->body) : 0;
    layout->begin = found->position + SOUND_HEADER_SIZE + offset;
    layout->end = end_of_samples(found->position, found->size);
    if (layout->end <= layout->begin)
        layout->end = LAYOUT_END_OF_FILE;
}

bool layout_of_aiff(sound_layout *layout, const uint8_t *head, size_t head_size)
{
    if (head_size < FILE_HEADER_SIZE || !is_named(head, "FORM"))
        return false;
    const bool has_type = is_named(head + FORM_TYPE_AT, "AIFC");
    if (!has_type && !is_named(head + FORM_TYPE_AT, "AIFF"))
        return false;
    chunk_walk walk = {head, head_size, true, FILE_HEADER_SIZE};
    bool has_format = false;
    bool has_samples = false;
    for (chunk found; !(has_format && has_samples) && chunk_next(&walk, &found);) {
        if (is_named(found.name, "COMM")) {
            if (!read_common(&layout->format, &walk, &found, has_type))
                return false;
            has_format = true;
        } else if (is_named(found.name, "SSND")) {
            read_sound(layout, &found);
            has_samples = true;
        }
    }
    if (!has_samples) {
        /* A large chunk runs past the head. Most likely the samples come next. */
        layout->begin = walk.next + CHUNK_HEADER_SIZE + SOUND_HEADER_SIZE;
        layout->end = LAYOUT_END_OF_FILE;
    } else if (!has_format && !has_type) {
        /* The common chunk is behind the samples, but plain AIFF is always PCM. */
        layout->format = guess_format(head, head_size, layout->begin);
        return true;
    }
    return has_format;
}
