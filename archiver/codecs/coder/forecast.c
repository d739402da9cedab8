/* A sample of a small file misleads: in a few kilobytes the method that learns fastest wins, not
 * the one that would win on the whole. But deflate codes all of such a file for a fiftieth of the
 * cost of the strong methods, and each bundled codec's lead over deflate has a usual limit.
 *
 * Neither deflate nor a sample sees distant repeats, so those are counted apart. */
#include "archiver/codecs/coder/forecast.h"

enum {
    DEFLATE_WINDOW = 32 << 10,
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
    uint8_t sample_percent;
} track_record;

/* Lower figures cost time, and higher ones cost size. These lose about 0.2% of the size on source
 * trees, programs and a system's data files. */
static const track_record track_records[] = {
    {"ppm", {70, 82, 99}, 0, 100},     {"xz", {88, 72, 100}, 60, 95},
    {"bwt", {94, 76, 99}, 0, 89},      {"deflate", {97, 94, 99}, 0, 100},
    {"bzip2", {98, 94, 100}, 30, 100}, {"zstd", {97, 92, 99}, 10, 100},
    {"repair", {99, 96, 100}, 0, 95},  {"lzfg", {99, 96, 100}, 0, 100},
    {"lz78", {100, 100, 100}, 0, 100}, {"lzw", {100, 100, 100}, 0, 100},
};

/* A codec without a record is taken to gain as much as any does, but is not relied on to. */
enum { HOPEFUL_SAMPLE_PERCENT = 89 };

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

/* Scales `size` down by the share of `raw` that repeats what lies more than `reach` bytes before.
 * It looks at anchors: places where a hash of the last 64 bytes is small, so that a repeat has the
 * anchors of its original. */
static uint64_t without_distant_repeats(uint64_t size, span raw, size_t reach)
{
    enum { USUAL_ANCHORS = 2048, SLOTS = 4 * USUAL_ANCHORS, MIN_SPACING = 64, FEW_ONE_IN = 8 };
    if (raw.size <= reach)
        return size;
    struct {
        uint32_t mark;
        uint32_t position;
    } seen[SLOTS] = {0};
    const uint64_t limit = UINT64_MAX / max_u64(raw.size / USUAL_ANCHORS, MIN_SPACING);
    uint64_t fresh = 1;
    uint64_t distant = 0;
    uint64_t hash = 0;
    for (size_t at = 0; at < raw.size; at++) {
        hash = 2 * hash + (raw.data[at] + 1U) * UINT64_C(0x9E3779B97F4A7C15);
        if (hash >= limit)
            continue;
        const size_t slot = (hash >> 24) % SLOTS;
        const uint32_t mark = (uint32_t)(hash ^ hash >> 32) | 1;
        fresh += seen[slot].mark != mark;
        distant += seen[slot].mark == mark && (uint32_t)at - seen[slot].position > reach;
        seen[slot].mark = mark;
        seen[slot].position = (uint32_t)at;
    }
    /* Ordinary files have a few, which the track records allow for. */
    return distant * FEW_ONE_IN < fresh ? size : size * fresh / (fresh + distant);
}

static texture texture_of(span raw, uint64_t deflated_size)
{
    enum { NEARLY_ONE_IN = 20, CONTROLS_ONE_IN = 6, DIGITS_ONE_IN = 4 };
    if (deflated_size < raw.size / NEARLY_ONE_IN)
        return TEXTURE_REDUNDANT;
    if (deflated_size > raw.size - raw.size / NEARLY_ONE_IN)
        return TEXTURE_DENSE;
    size_t controls = 0;
    size_t digits = 0;
    for (size_t i = 0; i < raw.size; i++) {
        controls += raw.data[i] < '\b';
        digits += (uint8_t)(raw.data[i] - '0') < 10;
    }
    return controls > raw.size / CONTROLS_ONE_IN || digits > raw.size / DIGITS_ONE_IN
               ? TEXTURE_DATA
               : TEXTURE_TEXT;
}

deflate_forecast forecast_from_deflate(span raw, uint64_t deflated_size)
{
    const uint64_t yardstick = without_distant_repeats(deflated_size, raw, DEFLATE_WINDOW);
    const texture found = texture_of(raw, deflated_size);
    /* The records for text assume that ppm, which goes first, misses little. */
    const bool has_repeats = found == TEXTURE_TEXT && yardstick < deflated_size / 4 * 3;
    return (deflate_forecast){has_repeats ? TEXTURE_DATA : found, yardstick};
}

uint64_t forecast_least_size(deflate_forecast forecast, const method *how)
{
    const track_record *record = record_of(how);
    if (record == NULL || forecast.texture == TEXTURE_REDUNDANT)
        return 0;
    return forecast.yardstick * record->least_percent[forecast.texture] / 100 + record->header_size;
}

bool forecast_take_sample(span raw, buffer *sample, uint64_t *stands_for, failure *why)
{
    const size_t wanted = min_size(max_u64(raw.size / SAMPLE_ONE_IN, MIN_SAMPLE), MAX_SAMPLE);
    const size_t slice = wanted / SLICES / SLICE_ALIGNMENT * SLICE_ALIGNMENT;
    const size_t stride = raw.size / SLICES;
    for (size_t i = 0; i < SLICES; i++) {
        const size_t at = (stride * i + (stride - slice) / 2) / SLICE_ALIGNMENT * SLICE_ALIGNMENT;
        if (!buffer_append(sample, raw.data + at, slice, why))
            return false;
    }
    *stands_for = without_distant_repeats(raw.size, raw, slice);
    return true;
}

sample_forecast forecast_from_sample(const method *how, uint64_t coded_size)
{
    const track_record *record = record_of(how);
    if (record == NULL)
        return (sample_forecast){coded_size * HOPEFUL_SAMPLE_PERCENT / 100, coded_size};
    const uint64_t weighed = coded_size * record->sample_percent / 100;
    return (sample_forecast){weighed, weighed};
}
