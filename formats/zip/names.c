#include "formats/zip/names.h"

#include "formats/base/crc32.h"

/* APPNOTE 4.6.9. The CRC shows that no tool has renamed the entry since the field was written. */
bool zip_read_unicode_path(const zip_header *header, span *name)
{
    span field = find_extra(header->extra, EXTRA_UNICODE_PATH);
    span head;
    if (!take_span(&field, 5, &head) || head.data[0] != UNICODE_PATH_VERSION || field.size == 0 ||
        !span_is_utf8(field) ||
        get32(head.data + 1) != crc32_update(0, header->name.data, header->name.size))
        return false;
    *name = field;
    return true;
}

bool zip_decode_name(name_decoder *names, const zip_header *header, span *name, failure *why)
{
    *name = header->name;
    return ((header->flags & FLAG_UTF8) && span_is_utf8(*name)) ||
           zip_read_unicode_path(header, name) || name_decoder_run(names, header->name, name, why);
}
