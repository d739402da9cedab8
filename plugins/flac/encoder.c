/* Cuts a part of a sound file into a prefix, whole samples and a suffix, and codes each. */
#include "plugins/common/bytes.h"
#include "plugins/common/metadata.h"
#include "plugins/flac/codec.h"
#include "plugins/flac/frame_search.h"
#include "plugins/flac/layout.h"

/* From this many bytes on, what follows the declared samples is tried as samples too. The level of
 * trials is fixed, so that their outcome is the same at every level. */
enum { MIN_TRIAL_SIZE = 1024, TRIAL_LEVEL = 2 };

/* The samples of a block: `count` for each channel, from the byte `start` on. */
typedef struct sample_run {
    pcm_format format;
    size_t start;
    size_t count;
    const value_index *index; /* if the frames hold indices of a table; else NULL */
} sample_run;

/* The metadata coder and the frame search take turns at the start of the workspace. */
static size_t shared_size(void)
{
    const size_t for_metadata = metadata_workspace_size();
    const size_t size = for_metadata > frame_search_size() ? for_metadata : frame_search_size();
    return size + -size % _Alignof(value_index);
}

size_t flac_encoder_size(void)
{
    return shared_size() + sizeof(value_index);
}

static size_t end_of(const sample_run *run)
{
    return run->start + run->count * pcm_stride(&run->format);
}

/* The whole samples that the layout puts into a block at `position`. */
static sample_run declared_run(const sound_layout *layout, uint64_t position, size_t size)
{
    const size_t stride = pcm_stride(&layout->format);
    const uint64_t start = position <= layout->begin
                               ? layout->begin - position
                               : (stride - (position - layout->begin) % stride) % stride;
    const uint64_t left = layout->end > position ? layout->end - position : 0;
    const size_t end = left < size ? (size_t)left : size;
    return (sample_run){
        .format = layout->format,
        .start = start < size ? (size_t)start : size,
        .count = start < end ? (end - (size_t)start) / stride : 0,
    };
}

/* A recorder that was stopped abruptly leaves too small a size in the header. So the run is
 * extended to the block's end if that codes the rest better. The trials write to `scratch`. */
static void extend_run(const pleat_call *call, sample_run *run, const uint8_t *raw, size_t raw_size,
                       uint8_t *scratch, size_t capacity)
{
    const uint8_t *rest = raw + end_of(run);
    const size_t rest_size = raw_size - end_of(run);
    if (rest_size < MIN_TRIAL_SIZE)
        return;
    size_t size;
    if (metadata_encode(call->workspace, rest, rest_size, scratch, capacity, &size))
        capacity = size;
    const size_t count = rest_size / pcm_stride(&run->format);
    if (frame_search(call, TRIAL_LEVEL, &run->format, NULL, rest, count, scratch, capacity, &size))
        run->count += count;
}

/* Gives the run a table of values if that codes it better. The trial writes to `scratch`. */
static void try_table(const pleat_call *call, sample_run *run, const uint8_t *raw,
                      byte_sink scratch)
{
    value_index *index = (void *)((uint8_t *)call->workspace + shared_size());
    const pcm_format *format = &run->format;
    const uint8_t *samples = raw + run->start;
    const uint8_t *start = scratch.next;
    size_t size;
    if (value_index_build(index, format, samples, run->count) &&
        value_table_write(&index->table, call->workspace, &scratch) &&
        frame_search(call, TRIAL_LEVEL, format, index, samples, run->count, NULL, SIZE_MAX,
                     &size) &&
        !frame_search(call, TRIAL_LEVEL, format, NULL, samples, run->count, NULL,
                      size + (size_t)(scratch.next - start), &size))
        run->index = index;
}

static void write_header(uint8_t *header, const sample_run *run, size_t coded_prefix_size,
                         size_t coded_suffix_size)
{
    const pcm_format *format = &run->format;
    header[HEADER_VERSION] = PAYLOAD_VERSION;
    header[HEADER_CHANNELS] = (uint8_t)format->channels;
    header[HEADER_WIDTH] = (uint8_t)format->width;
    header[HEADER_FLAGS] = (format->is_big_endian ? FLAG_BIG_ENDIAN : 0) |
                           (format->is_unsigned ? FLAG_UNSIGNED : 0) |
                           (run->index != NULL ? FLAG_HAS_TABLE : 0);
    header[HEADER_UNUSED_BITS] = (uint8_t)format->unused_bits;
    store_le32(header + HEADER_SAMPLE_COUNT, (uint32_t)run->count);
    store_le32(header + HEADER_PREFIX_SIZE, (uint32_t)run->start);
    store_le32(header + HEADER_CODED_PREFIX_SIZE, (uint32_t)coded_prefix_size);
    store_le32(header + HEADER_CODED_SUFFIX_SIZE, (uint32_t)coded_suffix_size);
}

static bool write_payload(const pleat_call *call, const sample_run *run, const uint8_t *raw,
                          size_t raw_size, uint8_t *coded, size_t capacity, size_t *coded_size)
{
    size_t used = HEADER_SIZE;
    size_t prefix_size;
    size_t suffix_size;
    size_t frames_size;
    if (capacity < used || !metadata_encode(call->workspace, raw, run->start, coded + used,
                                            capacity - used, &prefix_size))
        return false;
    used += prefix_size;
    if (!metadata_encode(call->workspace, raw + end_of(run), raw_size - end_of(run), coded + used,
                         capacity - used, &suffix_size))
        return false;
    used += suffix_size;
    byte_sink rest = {coded + used, .end = coded + capacity};
    if (run->index != NULL && !value_table_write(&run->index->table, call->workspace, &rest))
        return false;
    used = (size_t)(rest.next - coded);
    if (!frame_search(call, call->level, &run->format, run->index, raw + run->start, run->count,
                      coded + used, capacity - used, &frames_size))
        return false;
    write_header(coded, run, prefix_size, suffix_size);
    *coded_size = used + frames_size;
    return true;
}

pleat_status flac_encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                         size_t capacity, size_t *coded_size)
{
    /* A block that comes without a file may be a whole one. */
    const pleat_file *file = pleat_file_of(call);
    sound_layout layout;
    if (file != NULL ? !layout_from_note(&layout, file->note)
                     : !layout_find(&layout, raw, raw_size, raw_size))
        return pleat_fail(call, PLEAT_DECLINED, "this is not PCM sound in a WAV or AIFF file");
    sample_run run = declared_run(&layout, file != NULL ? file->position : 0, raw_size);
    extend_run(call, &run, raw, raw_size, coded, capacity);
    run.format.unused_bits = pcm_count_unused_bits(&run.format, raw + run.start, run.count);
    try_table(call, &run, raw, (byte_sink){coded, .end = coded + capacity});
    const bool fits = write_payload(call, &run, raw, raw_size, coded, capacity, coded_size);
    return fits ? PLEAT_OK : PLEAT_NO_ROOM;
}
