/* A sample of a small file misleads: in a few kilobytes the method that learns fastest wins, not
 * the one that would win on the whole. But deflate codes all of such a file for a fiftieth of the
 * cost of the strong methods, and each bundled codec's lead over deflate has a usual limit.
 *
 * Neither deflate nor a sample sees distant repeats, so those are counted apart. */
#include "archiver/codecs/coder/forecast.h"

enum {
    DEFLATE_WINDOW = 32 << 10,
    SOME_REPEATS = 30, /* in thousandths of the content */
    MANY_REPEATS = 125,
    /* One byte in so many may be a control code. Against deflate, what is mostly strings behaves as
     * text does. From sample to whole, only pure text does. */
    MOSTLY_TEXT = 6,
    PURE_TEXT = 32,
    SLICES = 16,
    SAMPLE_ONE_IN = 32,
    MIN_SAMPLE = 64 << 10,
    MAX_SAMPLE = 512 << 10,
    SLICE_ALIGNMENT = 48 /* so that instructions and short records stay on their boundaries */
};

typedef struct track_record {
    const char *codec;
    uint8_t least_percent[TEXTURE_REDUNDANT]; /* of deflate's size, by texture */
    uint8_t header_size;
    /* Some codecs gain more than others from sample to whole. This weighs a sample's size. */
    uint8_t sample_percent[SAMPLE_TEXTURES];
} track_record;

/* Lower figures cost time, and higher ones cost size. These lose about 0.2% of the size on source
 * trees, programs and a system's data files. */
static const track_record track_records[] = {
    {"cm", {60, 55, 55, 97}, 0, {87, 95, 85}},
    {"ppm", {70, 65, 82, 99}, 0, {100, 100, 100}},
    {"xz", {88, 86, 68, 100}, 60, {95, 100, 87}},
    {"bwt", {94, 66, 70, 99}, 0, {89, 97, 94}},
    {"deflate", {97, 95, 94, 99}, 0, {100, 100, 100}},
    {"bzip2", {98, 90, 94, 100}, 30, {100, 100, 100}},
    {"zstd", {97, 95, 92, 99}, 10, {100, 100, 90}},
    {"repair", {99, 92, 96, 100}, 0, {95, 99, 92}},
    {"lzfg", {99, 95, 96, 100}, 0, {100, 100, 95}},
    {"lz78", {100, 100, 100, 100}, 0, {100, 100, 100}},
    {"lzw", {100, 100, 100, 100}, 0, {100, 100, 100}},
};

/* A codec without a record is taken to gain as much as any does, but is not relied on to. */
enum { HOPEFUL_SAMPLE_PERCENT = 87 };

/* NULL for a plugin from elsewhere, whatever its name. */
static const track_record *record_of(const method *how)
{
    const pleat_codec *codec = codec_parts(how->codec).codec;
    for (size_t i = 0; i < COUNT_OF(track_records); i++) {
        if (strcmp(track_records[i].codec, codec->name) == 0)
            return codec_installation(codec)->origin.is_bundled ? &track_records[i] : NULL;
    }
    return NULL;
}

/* The share of `raw` that repeats what lies more than `reach` bytes before.
 * It looks at anchors: places where a hash of the last 32 bytes is small, so that a repeat has the
 * anchors of its original. */
static unsigned distant_repeats_per_mille(span raw, size_t reach)
{
    enum { USUAL_ANCHORS = 2048, SLOTS = 4 * USUAL_ANCHORS, MIN_SPACING = 64 };
    if (raw.size <= reach)
        return 0;
    struct {
        uint32_t mark;
        uint32_t position;
    } seen[SLOTS] = {0};
    const uint64_t limit = UINT64_MAX / max_u64(raw.size / USUAL_ANCHORS, MIN_SPACING);
    uint64_t fresh = 1;
    uint64_t distant = 0;
    uint64_t hash = 0;
    for (size_t at = 0; at < raw.size; at++) {
        hash = 4 * hash + (raw.data[at] + 1U) * UINT64_C(0x9E3779B97F4A7C15);
        if (hash >= limit)
            continue;
        const size_t slot = (hash >> 24) % SLOTS;
        const uint32_t mark = (uint32_t)(hash ^ hash >> 32) | 1;
        fresh += seen[slot].mark != mark;
        distant += seen[slot].mark == mark && (uint32_t)at - seen[slot].position > reach;
        seen[slot].mark = mark;
        seen[slot].position = (uint32_t)at;
    }
    return (unsigned)(1000 * distant / (fresh + distant));
}

/* Ordinary files have a few, which the track records allow for. */
static uint64_t without_repeats(uint64_t size, unsigned repeated_per_mille)
{
    return repeated_per_mille < MANY_REPEATS ? size : size * (1000 - repeated_per_mille) / 1000;
}

static bool is_text(span bytes, size_t controls_one_in)
{
    enum { DIGITS_ONE_IN = 4 };
    size_t controls = 0;
    size_t digits = 0;
    for (size_t i = 0; i < bytes.size; i++) {
        controls += bytes.data[i] < '\b';
        digits += (uint8_t)(bytes.data[i] - '0') < 10;
    }
    return controls <= bytes.size / controls_one_in && digits <= bytes.size / DIGITS_ONE_IN;
}

static texture texture_of(span raw, uint64_t deflated_size, unsigned repeated_per_mille)
{
    enum { NEARLY_ONE_IN = 20, LONG_TEXT = 192 << 10 };
    if (deflated_size < raw.size / NEARLY_ONE_IN)
        return TEXTURE_REDUNDANT;
    if (deflated_size > raw.size - raw.size / NEARLY_ONE_IN)
        return TEXTURE_DENSE;
    /* The records for text assume that ppm, which goes first, misses little. */
    if (repeated_per_mille > 2 * MANY_REPEATS || !is_text(raw, MOSTLY_TEXT))
        return TEXTURE_DATA;
    return raw.size < LONG_TEXT ? TEXTURE_TEXT : TEXTURE_LONG_TEXT;
}

deflate_forecast forecast_from_deflate(span raw, uint64_t deflated_size)
{
    const unsigned repeated = distant_repeats_per_mille(raw, DEFLATE_WINDOW);
    return (deflate_forecast){texture_of(raw, deflated_size, repeated),
                              without_repeats(deflated_size, repeated)};
}

uint64_t forecast_least_size(deflate_forecast forecast, const method *how)
{
    const track_record *record = record_of(how);
    if (record == NULL || forecast.texture == TEXTURE_REDUNDANT)
        return 0;
    return forecast.yardstick * record->least_percent[forecast.texture] / 100 + record->header_size;
}

bool append_slices(buffer *sample, span raw, size_t count, size_t most_each, failure *why)
{
    const size_t slice = most_each / SLICE_ALIGNMENT * SLICE_ALIGNMENT;
    const size_t stride = raw.size / count;
    for (size_t i = 0; i < count; i++) {
        const size_t at = (stride * i + (stride - slice) / 2) / SLICE_ALIGNMENT * SLICE_ALIGNMENT;
        if (!buffer_append(sample, raw.data + at, slice, why))
            return false;
    }
    return true;
}

bool forecast_take_sample(span raw, buffer *sample, sample_facts *facts, failure *why)
{
    const size_t wanted = min_size(max_u64(raw.size / SAMPLE_ONE_IN, MIN_SAMPLE), MAX_SAMPLE);
    const size_t slice = wanted / SLICES;
    if (!append_slices(sample, raw, SLICES, slice, why))
        return false;
    const unsigned repeated = distant_repeats_per_mille(raw, slice);
    *facts = (sample_facts){sample->size, without_repeats(raw.size, repeated),
                            is_text(span_of_buffer(sample), PURE_TEXT) ? SAMPLE_OF_TEXT
                            : repeated < SOME_REPEATS                  ? SAMPLE_OF_DATA
                                                                       : SAMPLE_OF_REPEATING_DATA};
    return true;
}

bool forecast_gains_from_whole(span raw, size_t part_size)
{
    enum { FEW_REPEATS = 20 }; /* in thousandths */
    return raw.size > part_size && (is_text(raw, PURE_TEXT) ||
                                    distant_repeats_per_mille(raw, part_size / 2) >= FEW_REPEATS);
}

sample_forecast forecast_from_sample(sample_facts facts, const method *how, uint64_t coded_size)
{
    const track_record *record = record_of(how);
    if (record == NULL)
        return (sample_forecast){coded_size * HOPEFUL_SAMPLE_PERCENT / 100, coded_size};
    const uint64_t weighed = coded_size * record->sample_percent[facts.texture] / 100;
    return (sample_forecast){weighed, weighed};
}
