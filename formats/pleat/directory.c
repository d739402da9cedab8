#include "formats/pleat/directory.h"

enum { TAG_PREFERENCES = 1, TAG_UNEXAMINED = 2 };

bool directory_compose(buffer *bytes, const directory *from, failure *why)
{
    bytes->size = 0;
    field_writer out = fields_into(bytes, why);
    write_page_list(&out, PAGES_ARE_EXTENTS, &from->entries);
    FOR_EACH (key, &from->first_keys)
        write_string(&out, key->data, key->size);
    for (size_t i = 0; i < COUNT_OF(from->tables); i++)
        write_page_list(&out, PAGES_ARE_EXTENTS, &from->tables[i]);
    write_string(&out, from->comment.data, from->comment.size);
    if (from->preferences.size > 0) {
        write_number(&out, TAG_PREFERENCES);
        write_string(&out, from->preferences.data, from->preferences.size);
    }
    uint8_t number[VARINT_MAX_SIZE];
    write_number(&out, TAG_UNEXAMINED);
    write_string(&out, number, (size_t)(put_varint(number, from->unexamined) - number));
    return out.ok;
}

/* No reader needs these, so bytes that do not parse are taken for padding. */
static void read_optional_fields(field_reader from, directory *to)
{
    while (from.rest.size > 0) {
        const uint64_t tag = read_number(&from);
        const span value = read_string(&from);
        if (tag == TAG_PREFERENCES && !from.is_broken)
            to->preferences = value;
        if (tag == TAG_UNEXAMINED && !from.is_broken)
            to->unexamined =
                (uint32_t)read_number_to(&(field_reader){.rest = value}, to->unexamined);
    }
}

bool directory_parse(span bytes, directory *to, failure *why)
{
    *to = (directory){0};
    field_reader from = fields_of(bytes);
    if (!read_page_list(&from, PAGES_ARE_EXTENTS, &to->entries, why))
        return false;
    span previous = {0};
    for (size_t i = 0; i < to->entries.pages.count; i++) {
        const span key = read_string(&from);
        fields_require(&from, compare_keys(previous, key) < 0);
        if (!array_push(&to->first_keys, key, why))
            return false;
        previous = key;
    }
    for (size_t i = 0; i < COUNT_OF(to->tables); i++) {
        if (!read_page_list(&from, PAGES_ARE_EXTENTS, &to->tables[i], why))
            return false;
    }
    to->comment = read_string(&from);
    to->unexamined = to->tables[TABLE_CONTENTS].rows;
    read_optional_fields(from, to);
    return (!from.is_broken && to->tables[TABLE_CONTENTS].rows == to->tables[TABLE_DIGESTS].rows) ||
           fail_index(why, "a version's directory is malformed");
}

key_range directory_keys(const directory *of, size_t page)
{
    const span *first = &of->first_keys.items[page];
    return (key_range){*first, first == array_last(&of->first_keys) ? (span){0} : first[1]};
}

void directory_free(directory *unused)
{
    array_free(&unused->entries.pages);
    array_free(&unused->first_keys);
    for (size_t i = 0; i < COUNT_OF(unused->tables); i++)
        array_free(&unused->tables[i].pages);
    *unused = (directory){0};
}

size_t table_row_size(table_kind kind)
{
    static const size_t sizes[TABLE_KINDS] = {[TABLE_CONTENTS] = sizeof(content_row),
                                              [TABLE_DIGESTS] = DIGEST_SIZE,
                                              [TABLE_CHUNKS] = sizeof(chunk_row),
                                              [TABLE_BLOCKS] = sizeof(block_row)};
    return sizes[kind];
}
