/* The pieces of an entry that has an index. Each is decoded with no history. */
#include "archiver/containers/zip/entry_decoder.h"
#include "formats/base/crc32.h"

static bool read_coded(const entry_decoder *self, const unpack_piece *pieces, size_t count,
                       buffer *coded)
{
    const size_t size =
        (size_t)(pieces[count - 1].place.coded_offset - pieces->place.coded_offset) +
        pieces[count - 1].place.coded_size;
    failure ignored;
    coded->size = 0;
    return buffer_reserve(coded, size, &ignored) &&
           source_read(&self->zip->file->source, pieces->place.coded_offset, coded->data, size,
                       &ignored);
}

static bool keep_result(unpack_piece *part, const piece_task *task)
{
    const size_t rest = task->coded.size - task->piece.coded_size;
    if (!task->is_decoded || rest > sizeof part->after.bytes)
        return false;
    part->piece = task->piece;
    memcpy(part->after.bytes, task->coded.data + task->piece.coded_size, rest);
    part->after.length = (uint32_t)rest;
    return true;
}

static void decode(entry_decoder *self, const zip_item *item, unpack_piece *pieces, size_t count)
{
    if (!read_coded(self, pieces, count, &self->scratch))
        return;
    piece_task tasks[MAX_JOB_PIECES];
    const uint8_t *coded = self->scratch.data;
    for (size_t i = 0; i < count; coded += pieces[i++].place.coded_size) {
        failure ignored;
        if (!buffer_reserve(&pieces[i].raw, pieces[i].place.raw_size, &ignored))
            return;
        tasks[i] = (piece_task){
            pieces[i].piece, {coded, pieces[i].place.coded_size}, pieces[i].raw.data, false};
    }
    self->coder.entry_name = item->request.entry->name;
    coder_decode_each(&self->coder, item->codec, tasks, count);
    for (size_t i = 0; i < count; i++)
        pieces[i].is_decoded = keep_result(&pieces[i], &tasks[i]);
}

void entry_decode_pieces(entry_decoder *self, const zip_item *item, unpack_piece *pieces,
                         size_t count)
{
    for (unpack_piece *part = pieces; part < pieces + count; part++) {
        const indexed_piece *place = &part->place;
        part->piece = piece_of(place->raw_size, place->raw_offset == 0,
                               place->raw_offset + place->raw_size == item->request.entry->size);
        part->raw.size = 0;
        part->after.length = 0;
        part->is_decoded = item->codec == &store_codec && place->coded_size == place->raw_size &&
                           read_coded(self, part, 1, &part->raw);
    }
    if (item->codec != &store_codec)
        decode(self, item, pieces, count);
    for (unpack_piece *part = pieces; part < pieces + count; part++)
        part->is_decoded =
            part->is_decoded &&
            crc32_update(0, part->raw.data, part->place.raw_size) == part->place.crc32;
}
