#include "formats/pleat/block.h"

static void write_label(field_writer *out, const block_label *label)
{
    write_number(out, label->method);
    write_string(out, label->method_name, strlen(label->method_name));
    write_number(out, label->raw_size);
}

/* Returns the method's name, which the label cannot point to, since no NUL follows it. */
static span read_label(field_reader *from, block_label *label)
{
    label->method = (uint16_t)read_number_to(from, UINT16_MAX);
    const span name = read_string(from);
    label->raw_size = (uint32_t)read_number_to(from, SOLID_BLOCK_MAX);
    fields_require(from, label->raw_size > 0 && name.size > 0 &&
                             name.size <= SOLID_METHOD_NAME_MAX &&
                             memchr(name.data, '\0', name.size) == NULL);
    return name;
}

bool block_compose_prefix(buffer *to, const block_label *label, size_t coded_size, failure *why)
{
    field_writer out = fields_into(to, why);
    write_label(&out, label);
    write_number(&out, coded_size);
    return out.ok;
}

bool block_parse_payload(span payload, const block_label *label, span *coded, failure *why)
{
    field_reader from = fields_of(payload);
    block_label own;
    const span name = read_label(&from, &own);
    *coded = read_string(&from);
    return (!from.is_broken && own.method == label->method && own.raw_size == label->raw_size &&
            span_is(name, label->method_name)) ||
           fail_index(why, "a block is not what the block table says");
}

bool block_table_compose(buffer *page, const block_row *rows, size_t count, failure *why)
{
    page->size = 0;
    field_writer out = fields_into(page, why);
    for (const block_row *row = rows; row < rows + count; row++) {
        write_place(&out, &row->place);
        write_label(&out, &row->label);
    }
    return out.ok;
}

bool block_table_parse(span page, block_row *rows, size_t count, arena *pool, failure *why)
{
    field_reader from = fields_of(page);
    for (block_row *row = rows; row < rows + count; row++) {
        row->place = read_place(&from);
        const span name = read_label(&from, &row->label);
        if (from.is_broken)
            return fail_index(why, "a row of the block table is malformed");
        row->label.method_name = row > rows && span_is(name, row[-1].label.method_name)
                                     ? row[-1].label.method_name
                                     : arena_text(pool, (const char *)name.data, name.size, why);
        if (row->label.method_name == NULL)
            return false;
    }
    return true;
}

extent read_extent(field_reader *from)
{
    extent where;
    where.block = (uint32_t)read_number_to(from, UINT32_MAX);
    where.offset = (uint32_t)read_number_to(from, SOLID_BLOCK_MAX);
    where.length = (uint32_t)read_number_to(from, SOLID_BLOCK_MAX);
    return where;
}

void write_extent(field_writer *out, extent where)
{
    write_number(out, where.block);
    write_number(out, where.offset);
    write_number(out, where.length);
}
