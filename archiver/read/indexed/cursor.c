#include "archiver/read/indexed/cursor.h"

void unit_cursor_close(unit_cursor *self)
{
    if (self->stream != NULL)
        self->decoder->close(self->decoder);
    self->stream = NULL;
}

static bool read_from(source *from, uint64_t offset, size_t size, buffer *bytes, failure *why)
{
    if (!buffer_reserve(bytes, size, why))
        return false;
    for (size_t got; bytes->size < size; bytes->size += got) {
        if (!from->read(from, offset + bytes->size, bytes->data + bytes->size, size - bytes->size,
                        &got, why))
            return false;
        if (got == 0)
            return fail_truncated(why);
    }
    return true;
}

static bool read_in_sequence(unit_cursor *self, const content_unit *unit, uint64_t number,
                             buffer *bytes, failure *why)
{
    if (number == 0 && (self->stream = self->decoder->open(self->decoder, unit, why)) == NULL)
        return false;
    const bool is_last = number == last_page_number(unit);
    const bool ok = read_from(self->stream, page_start(unit, number),
                              (size_t)page_size(unit, number), bytes, why) &&
                    (!is_last || self->decoder->finish(self->decoder, why));
    if (!ok || is_last)
        unit_cursor_close(self);
    return ok;
}

bool unit_cursor_read(unit_cursor *self, const content_map *map, page_id id, span made_of,
                      buffer *bytes, failure *why)
{
    const content_unit *unit = &map->units.items[id.unit];
    if (unit->kind != UNIT_SEQUENTIAL || id.number == 0)
        unit_cursor_close(self);
    if (unit->kind == UNIT_STORED)
        return read_from(&map->file->source, unit->place + page_start(unit, id.number),
                         (size_t)page_size(unit, id.number), bytes, why);
    if (self->decoder == NULL && (self->decoder = map->start_decoder(map, why)) == NULL)
        return false;
    if (unit->kind == UNIT_SEQUENTIAL)
        return read_in_sequence(self, unit, id.number, bytes, why);
    if (unit->input != EMPTY_CONTENT
            ? self->decoder->rebuild(self->decoder, unit, made_of, bytes, why)
            : self->decoder->decode(self->decoder, unit, bytes, why))
        return true;
    buffer_free(bytes);
    return false;
}

void unit_cursor_free(unit_cursor *self)
{
    unit_cursor_close(self);
    if (self->decoder != NULL)
        self->decoder->free(self->decoder);
    self->decoder = NULL;
}
