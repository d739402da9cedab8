#include "plugins/flac/value_table.h"

#include "plugins/common/bytes.h"
#include "plugins/common/metadata.h"
#include "plugins/flac/format.h"

#include <stdlib.h>

enum { BATCH = 1024, STEP_FRACTION_BITS = 16 };

/* The format of the same samples, were they all of one channel. */
static pcm_format as_one_channel(const pcm_format *format)
{
    pcm_format single = *format;
    single.channels = 1;
    return single;
}

/* The slot that has the value, or the free one that would get it. Values that are chosen to collide
 * could take quadratic time, so a long search ends at the slot of another. */
static size_t slot_of(const value_index *index, int32_t value)
{
    enum { MAX_PROBES = 64 };
    const value_slot *slots = index->slots;
    size_t slot = (uint32_t)value * UINT32_C(0x9E3779B1) >> (32 - index->slot_bits);
    for (size_t i = 1; slots[slot].number != 0 && slots[slot].value != value && i < MAX_PROBES; i++)
        slot = (slot + i) & ((1U << index->slot_bits) - 1);
    return slot;
}

/* Lists the distinct values, and returns their number; or 0 if they are too many or too close. */
static size_t collect_values(value_index *index, const pcm_format *single, const uint8_t *bytes,
                             size_t total)
{
    size_t found = 0;
    for (size_t first = 0; first < total; first += BATCH) {
        int32_t batch[BATCH];
        const size_t size = total - first < BATCH ? total - first : BATCH;
        pcm_load(single, bytes + first * single->width, size, batch);
        for (size_t i = 0; i < size; i++) {
            value_slot *slot = &index->slots[slot_of(index, batch[i])];
            if (slot->number != 0 && slot->value == batch[i])
                continue;
            if (slot->number != 0 || found == MAX_TABLE_VALUES ||
                index->slots[slot_of(index, batch[i] ^ 1)].number != 0)
                return 0;
            *slot = (value_slot){batch[i], 1};
            index->table.values[found++] = batch[i];
        }
    }
    return found;
}

static int compare_values(const void *one, const void *other)
{
    const int32_t left = *(const int32_t *)one;
    const int32_t right = *(const int32_t *)other;
    return (left > right) - (left < right);
}

static uint64_t gap_before(const int32_t *value)
{
    return (uint64_t)((int64_t)value[0] - value[-1]);
}

/* Sets the least gap. The step is the mean of the gaps that are nearer to that than to its double.
 */
static uint64_t find_step(value_table *table, size_t count)
{
    uint64_t least = UINT32_MAX;
    for (size_t i = 1; i < count; i++)
        least = gap_before(&table->values[i]) < least ? gap_before(&table->values[i]) : least;
    uint64_t sum = 0;
    uint64_t single_steps = 0;
    for (size_t i = 1; i < count; i++) {
        const uint64_t gap = gap_before(&table->values[i]);
        sum += gap <= least + least / 2 ? gap : 0;
        single_steps += gap <= least + least / 2;
    }
    table->least_gap = (uint32_t)least;
    return (sum << STEP_FRACTION_BITS) / (single_steps > 0 ? single_steps : 1);
}

/* A gap of several steps is shared evenly among indices that no sample has. */
static bool number_values(value_index *index, size_t count, uint64_t step)
{
    value_table *table = &index->table;
    table->gap_count = 0;
    for (size_t i = 1; i < count; i++) {
        const uint64_t gap = gap_before(&table->values[i]);
        const uint64_t nearest = ((gap << STEP_FRACTION_BITS) + step / 2) / step;
        const uint64_t steps = nearest < gap / table->least_gap ? nearest : gap / table->least_gap;
        if (steps == 0 || steps >= MAX_TABLE_VALUES - table->gap_count ||
            (gap + steps - 1) / steps - table->least_gap > UINT8_MAX)
            return false;
        for (uint64_t k = 0; k < steps; k++)
            table->excesses[table->gap_count++] =
                (uint8_t)(gap * (k + 1) / steps - gap * k / steps - table->least_gap);
        index->slots[slot_of(index, table->values[i])].number = 1 + table->gap_count;
    }
    return true;
}

bool value_index_build(value_index *index, const pcm_format *format, const uint8_t *bytes,
                       size_t count)
{
    value_table *table = &index->table;
    const pcm_format single = as_one_channel(format);
    const size_t total = count * format->channels;
    /* With more bits than an index has, every index fits the frames' depth. */
    if (pcm_depth(format) <= bit_length(MAX_TABLE_VALUES))
        return false;
    index->slot_bits = 1 + bit_length(total < MAX_TABLE_VALUES ? total : MAX_TABLE_VALUES - 1);
    memset(index->slots, 0, sizeof *index->slots << index->slot_bits);
    const size_t found = collect_values(index, &single, bytes, total);
    if (found < 2)
        return false;
    qsort(table->values, found, sizeof *table->values, compare_values);
    const uint64_t step = find_step(table, found);
    if (step < 2 << STEP_FRACTION_BITS)
        return false;
    table->first_value = table->values[0];
    table->first_index =
        (int32_t)((int64_t)table->first_value * (1 << STEP_FRACTION_BITS) / (int64_t)step);
    return number_values(index, found, step);
}

void value_index_apply(const value_index *index, int32_t *samples, size_t count)
{
    for (size_t i = 0; i < count; i++)
        samples[i] =
            index->table.first_index + (int32_t)index->slots[slot_of(index, samples[i])].number - 1;
}

bool value_table_write(const value_table *table, void *workspace, byte_sink *to)
{
    const size_t room = (size_t)(to->end - to->next);
    size_t size;
    if (room < TABLE_HEADER_SIZE ||
        !metadata_encode(workspace, table->excesses, table->gap_count, to->next + TABLE_HEADER_SIZE,
                         room - TABLE_HEADER_SIZE, &size))
        return false;
    store_le32(to->next + TABLE_FIRST_INDEX, (uint32_t)table->first_index);
    store_le32(to->next + TABLE_FIRST_VALUE, (uint32_t)table->first_value);
    store_le32(to->next + TABLE_LEAST_GAP, table->least_gap);
    store_le32(to->next + TABLE_GAP_COUNT, table->gap_count);
    store_le32(to->next + TABLE_CODED_SIZE, (uint32_t)size);
    to->next += TABLE_HEADER_SIZE + size;
    return true;
}

bool value_table_read(value_table *table, void *workspace, byte_source *from)
{
    const byte_source header = take_bytes(from, TABLE_HEADER_SIZE);
    if (header.has_failed)
        return false;
    table->first_index = (int32_t)load_le32(header.next + TABLE_FIRST_INDEX);
    table->first_value = (int32_t)load_le32(header.next + TABLE_FIRST_VALUE);
    table->least_gap = load_le32(header.next + TABLE_LEAST_GAP);
    table->gap_count = load_le32(header.next + TABLE_GAP_COUNT);
    const byte_source coded = take_bytes(from, load_le32(header.next + TABLE_CODED_SIZE));
    return !coded.has_failed && table->gap_count < MAX_TABLE_VALUES &&
           metadata_decode(workspace, coded.next, bytes_left(&coded), table->excesses,
                           table->gap_count);
}

bool value_table_apply(value_table *table, const pcm_format *format, uint8_t *bytes, size_t count)
{
    table->values[0] = table->first_value;
    for (size_t i = 0; i < table->gap_count; i++)
        table->values[i + 1] =
            (int32_t)((uint32_t)table->values[i] + table->least_gap + table->excesses[i]);
    const pcm_format single = as_one_channel(format);
    const size_t total = count * format->channels;
    for (size_t first = 0; first < total; first += BATCH) {
        int32_t batch[BATCH];
        const size_t size = total - first < BATCH ? total - first : BATCH;
        pcm_load(&single, bytes + first * single.width, size, batch);
        for (size_t i = 0; i < size; i++) {
            const int64_t place = (int64_t)batch[i] - table->first_index;
            if (place < 0 || place > table->gap_count)
                return false;
            batch[i] = table->values[place];
        }
        if (!pcm_store(&single, batch, size, bytes + first * single.width))
            return false;
    }
    return true;
}
