#include "formats/streams/streams.h"

#include <strings.h>

/* RFC 8878, 3.1.2: the low four bits of this magic number are free. */
enum { ZSTD_SKIPPABLE = 0x184D2A50, ZSTD_SKIPPABLE_HEADER = 8, SKIP_STEP = 64 << 10 };

/* bsdtar and tape drives fill a compressed file up to a whole record with zeros. */
enum { RECORD_SIZE = 10240, SECTOR_SIZE = 512, SMALLEST_MEMBER = 14 };

static const stream_format formats[] = {
    {"deflate", ".gz", "\x1F\x8B", ZEROS_AT_END, .is_gzip = true},
    {"bzip2", ".bz2", "BZh", .zeros = ZEROS_AT_END},
    {"lzw", ".Z", "\x1F\x9D", ZEROS_AT_END, .is_open_ended = true},
    {"xz", ".xz", "\3757zXZ", .zeros = ZEROS_IN_FOURS},
    {"zstd", ".zst", "\x28\xB5\x2F\xFD", ZEROS_NOWHERE, .has_member_per_piece = true},
    {"lz4", ".lz4", "\x04\x22\x4D\x18", ZEROS_AT_END, .module = "lz4.so"},
    {"lz4", ".lz4", "\x02\x21\x4C\x18", ZEROS_AT_END, .module = "lz4.so"},
    {"lzip", ".lz", "LZIP", ZEROS_AT_END, .module = "lzma.so"},
    {"lzop", ".lzo", "\x89LZO", ZEROS_AT_END, .built_in = &lzop_codec},
    {"lzma", ".lzma", NULL, ZEROS_AT_END, .module = "lzma.so"},
};

static bool is_skippable_frame(span head)
{
    return head.size >= 4 && (get32(head.data) & ~0xFU) == ZSTD_SKIPPABLE;
}

/* The header is one byte of settings, the dictionary's size and the content's, and the coded data
 * begins with a zero. Settings other than the usual ones need more evidence. */
static bool looks_like_lzma(span head)
{
    enum { USUAL_SETTINGS = 0x5D, LAST_SETTINGS = 224, SIZE_AT = 5, DATA_AT = 13, PAGE = 4096 };
    if (head.size <= DATA_AT || head.data[DATA_AT] != 0)
        return false;
    const uint32_t dictionary = get32(head.data + 1);
    const uint64_t size = get64(head.data + SIZE_AT);
    if (dictionary == 0 || dictionary % PAGE != 0 || (size != UINT64_MAX && size >> 40 != 0))
        return false;
    return head.data[0] == USUAL_SETTINGS ||
           (head.data[0] > 0 && head.data[0] <= LAST_SETTINGS && size == UINT64_MAX);
}

const stream_format *stream_format_of(span head)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const char *magic = formats[i].magic;
        if (magic != NULL ? span_has_at(head, 0, magic) : looks_like_lzma(head))
            return &formats[i];
    }
    return is_skippable_frame(head) ? stream_format_for_codec("zstd") : NULL;
}

const stream_format *stream_format_for_codec(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i].built_in == NULL && formats[i].module == NULL &&
            strcmp(formats[i].codec, name) == 0)
            return &formats[i];
    }
    return NULL;
}

bool stream_is_suffix(const char *text)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (strcasecmp(formats[i].suffix, text) == 0)
            return true;
    }
    return false;
}

padding_verdict stream_judge_padding(const stream_format *format, uint64_t zeros, uint64_t end,
                                     bool is_at_end_of_file)
{
    if (zeros == 0 ||
        (zeros < RECORD_SIZE && end % (is_at_end_of_file ? SECTOR_SIZE : RECORD_SIZE) == 0))
        return PADDING_SOUND;
    /* A record may be of any number of sectors, whatever the format's own tool thinks of it. */
    const bool is_allowed = is_at_end_of_file
                                ? format->zeros != ZEROS_NOWHERE || end % SECTOR_SIZE == 0
                                : format->zeros == ZEROS_IN_FOURS && zeros % 4 == 0;
    return !is_allowed               ? PADDING_DAMAGE
           : zeros < SMALLEST_MEMBER ? PADDING_SOUND
                                     : PADDING_DOUBTFUL;
}

bool stream_skip_padding(input *in, uint64_t *zeros, failure *why)
{
    *zeros = 0;
    while (input_fill(in, STREAM_MAGIC_MAX, why)) {
        span bytes = input_at_hand(in);
        if (bytes.size > 0 && bytes.data[0] == 0) {
            input_consume(in, 1);
            ++*zeros;
            continue;
        }
        if (!is_skippable_frame(bytes))
            return true;
        if (!input_take(in, ZSTD_SKIPPABLE_HEADER, &bytes, why))
            return false;
        for (uint64_t left = get32(bytes.data + 4); left > 0; left -= bytes.size) {
            if (!input_take(in, min_size(SKIP_STEP, left), &bytes, why))
                return false;
        }
    }
    return false;
}
