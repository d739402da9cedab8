#include "plugins/jpeg/rows.h"

#include "plugins/jpeg/scans/reader.h"
#include "plugins/jpeg/scans/writer.h"

/* 65,535 samples, and the blocks that fill up the last MCU. */
enum { MAX_PLANE_COLUMNS = (1 << 16) / BLOCK_SIDE + MAX_SAMPLING };
enum { MAX_STEPS = CHUNK_STEPS + MAX_PLANE_COLUMNS * MAX_BLOCK_STEPS };

size_t rows_memory(void)
{
    const size_t encoding = readers_memory() + arena_cost(MAX_STEPS * sizeof(rans_step));
    const size_t decoding = writers_memory();
    return MAX_ROW_BLOCKS * sizeof(block) + model_memory() +
           (encoding > decoding ? encoding : decoding);
}

static size_t blocks_in_row(const component *c)
{
    return c->vertical * c->columns;
}

static mcu_row take_row(arena *memory, const image *parsed)
{
    mcu_row row = {0};
    for (size_t i = 0; i < parsed->component_count; i++)
        row.blocks[i] = arena_take(memory, blocks_in_row(&parsed->components[i]) * sizeof(block));
    return row;
}

static void clear_row(const mcu_row *row, const image *parsed)
{
    for (size_t i = 0; i < parsed->component_count; i++)
        memset(row->blocks[i], 0, blocks_in_row(&parsed->components[i]) * sizeof(block));
}

/* A progressive file may stop short of its coefficients' lowest bits. The model does not see the
 * zeros that stand in their place: they are taken off before encoding, and put back after decoding. */
static void shift_missing_bits(direction way, const component *c, block *blocks)
{
    for (size_t k = 0; k < BLOCK_SIZE; k++) {
        const int missing = (int)c->lowest_bit[k];
        for (size_t i = 0; missing > 0 && i < blocks_in_row(c); i++) {
            const int value = blocks[i].at[k];
            blocks[i].at[k] = (int16_t)(way == ENCODING ? value >> missing : value * (1 << missing));
        }
    }
}

static void encode_component(const loops *inner, rans_coder *coder, model *m, const image *parsed,
                             size_t index, block *blocks, byte_sink *stream)
{
    const component *c = &parsed->components[index];
    shift_missing_bits(ENCODING, c, blocks);
    for (size_t y = 0; y < c->vertical; y++) {
        inner->encode_row(coder, m, &m->planes[index], blocks + y * c->columns);
        if (coder->count >= CHUNK_STEPS)
            rans_write_chunk(coder, stream);
    }
}

bool encode_image(const loops *inner, arena memory, image *parsed, const uint8_t *file,
                  surprise_log *log, byte_sink *stream)
{
    scan_reader *readers = start_readers(&memory, parsed, file, log);
    mcu_row row = take_row(&memory, parsed);
    model *m = start_model(&memory, parsed);
    rans_coder coder = {.steps = arena_take(&memory, MAX_STEPS * sizeof(rans_step))};

    for (; row.index < parsed->mcu_rows && !stream->is_full; row.index++) {
        clear_row(&row, parsed);
        for (size_t i = 0; i < parsed->scan_count; i++) {
            if (!advance_cursor(&readers[i].cursor, inner->reading, parsed, &row))
                return false;
        }
        for (size_t i = 0; i < parsed->component_count; i++)
            encode_component(inner, &coder, m, parsed, i, row.blocks[i], stream);
    }
    if (coder.count > 0)
        rans_write_chunk(&coder, stream);

    for (size_t i = 0; i < parsed->scan_count; i++) {
        span *data = &parsed->scans[i].data;
        size_t size = 0;
        if (!finish_reader(&readers[i], &size))
            return false;
        data->end = data->start + size;
    }
    return !stream->is_full && !log->list.is_full;
}

static bool decode_component(const loops *inner, rans_coder *coder, model *m, const image *parsed,
                             size_t index, block *blocks, byte_source *stream)
{
    const component *c = &parsed->components[index];
    for (size_t y = 0; y < c->vertical; y++) {
        if (coder->count == 0 && !rans_open_chunk(coder, stream))
            return false;
        inner->decode_row(coder, m, &m->planes[index], blocks + y * c->columns);
        if (rans_has_overrun(coder) ||
            (coder->count >= CHUNK_STEPS && !rans_close_chunk(coder, stream)))
            return false;
    }
    shift_missing_bits(DECODING, c, blocks);
    return true;
}

bool decode_image(const loops *inner, arena memory, const image *parsed, uint8_t *file,
                  surprise_replay *replay, byte_source *stream)
{
    scan_writer *writers = start_writers(&memory, parsed, file, replay);
    mcu_row row = take_row(&memory, parsed);
    model *m = start_model(&memory, parsed);
    uint64_t states[RANS_STATES];
    rans_coder coder = {.states = states};

    for (; row.index < parsed->mcu_rows; row.index++) {
        clear_row(&row, parsed);
        for (size_t i = 0; i < parsed->component_count; i++) {
            if (!decode_component(inner, &coder, m, parsed, i, row.blocks[i], stream))
                return false;
        }
        for (size_t i = 0; i < parsed->scan_count; i++) {
            if (!advance_cursor(&writers[i].cursor, inner->writing, parsed, &row))
                return false;
        }
    }
    for (size_t i = 0; i < parsed->scan_count; i++) {
        if (!finish_writer(&writers[i]))
            return false;
    }
    return coder.count == 0 || rans_close_chunk(&coder, stream);
}
