#include "formats/pleat/fields.h"

uint64_t read_number(field_reader *from)
{
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64 && from->rest.size > 0; shift += 7) {
        const uint8_t byte = *from->rest.data++;
        from->rest.size--;
        if (shift == 63 && byte > 1)
            break;
        value |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return value;
    }
    fields_require(from, false);
    return 0;
}

uint64_t read_number_to(field_reader *from, uint64_t limit)
{
    const uint64_t value = read_number(from);
    return fields_require(from, value <= limit) ? value : 0;
}

uint64_t read_delta(field_reader *from, uint64_t base)
{
    const uint64_t zigzag = read_number(from);
    return base + (zigzag >> 1 ^ -(zigzag & 1));
}

span read_string(field_reader *from)
{
    return read_bytes(from, read_number(from));
}

void write_bytes(field_writer *out, const void *bytes, size_t size)
{
    out->ok = out->ok && buffer_append(out->to, bytes, size, out->why);
}

void write_number(field_writer *out, uint64_t value)
{
    uint8_t bytes[VARINT_MAX_SIZE];
    write_bytes(out, bytes, (size_t)(put_varint(bytes, value) - bytes));
}

void write_delta(field_writer *out, uint64_t value, uint64_t base)
{
    const uint64_t difference = value - base;
    write_number(out, difference << 1 ^ -(difference >> 63));
}

void write_u64(field_writer *out, uint64_t value)
{
    uint8_t bytes[sizeof value];
    put64(bytes, value);
    write_bytes(out, bytes, sizeof bytes);
}

void write_string(field_writer *out, const void *bytes, size_t size)
{
    write_number(out, size);
    write_bytes(out, bytes, size);
}

void columns_start(column_writer *columns, size_t count, failure *why)
{
    *columns = (column_writer){.count = count};
    for (size_t i = 0; i < count; i++)
        columns->column[i] = fields_into(&columns->bytes[i], why);
}

bool columns_finish(column_writer *columns, buffer *page, failure *why)
{
    page->size = 0;
    field_writer out = fields_into(page, why);
    for (size_t i = 0; i < columns->count; i++) {
        out.ok &= columns->column[i].ok;
        write_string(&out, columns->bytes[i].data, columns->bytes[i].size);
        buffer_free(&columns->bytes[i]);
    }
    return out.ok;
}

void columns_open(span page, field_reader *columns, size_t count)
{
    field_reader from = fields_of(page);
    for (size_t i = 0; i < count; i++) {
        columns[i] = fields_of(read_string(&from));
        fields_require(&columns[i], !from.is_broken);
    }
}

bool columns_are_sound(const field_reader *columns, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (columns[i].is_broken)
            return false;
    }
    return true;
}
