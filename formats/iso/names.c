#include "formats/iso/names.h"

#include "formats/base/big_endian.h"
#include "formats/sevenzip/utf16.h"

#include <ctype.h>

/* Returns the length in UTF-8. Joliet cuts a long name even inside a surrogate pair, which iconv
 * would refuse. */
static size_t decode(iso_tree tree, span identifier, uint8_t *text)
{
    if (tree != ISO_JOLIET)
        return (size_t)(put_bytes(text, identifier.data, identifier.size) - text);
    uint8_t swapped[ISO_MAX_RECORD];
    size_t size = 0;
    for (span unit; take_span(&identifier, sizeof(uint16_t), &unit); size += unit.size)
        put16(swapped + size, get16_be(unit.data));
    return (size_t)(sevenzip_put_utf8(text, (span){swapped, size}) - text);
}

/* ECMA-119, 7.5.1 */
static span without_version(span name)
{
    size_t end = name.size;
    while (end > 0 && isdigit(name.data[end - 1]))
        end--;
    return end > 1 && end < name.size && name.data[end - 1] == ';' ? (span){name.data, end - 1}
                                                                   : name;
}

static span shorten(iso_tree tree, span name, span previous)
{
    span stem = without_version(name);
    if (spans_equal(stem, without_version(previous)))
        return name;
    /* The primary tree has the dot even where no extension follows. */
    if (tree == ISO_PRIMARY && stem.size > 1 && stem.data[stem.size - 1] == '.')
        stem.size--;
    return stem;
}

bool iso_append_name(buffer *path, iso_tree tree, const iso_record *record,
                     const iso_record *previous, failure *why)
{
    uint8_t text[UTF8_PER_UNIT * ISO_MAX_RECORD];
    uint8_t previous_text[sizeof text];
    span name = {text, decode(tree, record->identifier, text)};
    if (!record->is_directory && tree != ISO_ENHANCED) {
        const bool is_alike = previous->is_associated == record->is_associated;
        const size_t length = is_alike ? decode(tree, previous->identifier, previous_text) : 0;
        name = shorten(tree, name, (span){previous_text, length});
    }
    return name.size > 0 ? buffer_append_text(path, (const char *)name.data, name.size, why)
                         : iso_fail_record(why);
}
