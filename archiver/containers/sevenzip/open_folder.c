#include "archiver/containers/sevenzip/open_folder.h"

#include "archiver/containers/sevenzip/folder_output.h"

static bool close_block(open_folder *self, bool is_last, failure *why)
{
    self->stream.recipe.tag = self->ledger->tag |
                              (self->has_closed_block ? 0 : BLOCK_STARTS_FOLDER) |
                              (is_last ? BLOCK_ENDS_FOLDER : 0);
    self->has_closed_block = !is_last;
    return cutter_close(&self->ledger->cutter, &self->stream, why);
}

/* A full block is closed only when another byte comes, since the last block must be flagged. */
static bool fill_blocks(sink *base, const uint8_t *data, size_t size, failure *why)
{
    open_folder *self = (open_folder *)base;
    for (size_t done = 0, step, offset; done < size; done += step) {
        if (self->stream.raw.size == self->block_limit && !close_block(self, false, why))
            return false;
        step = min_size(size - done, self->block_limit - self->stream.raw.size);
        if (!cutter_put(&self->ledger->cutter, &self->stream, (span){data + done, step}, 0, &offset,
                        why))
            return false;
    }
    return true;
}

void open_folder_start(open_folder *self, folder_ledger *ledger, const folder_method *how,
                       bool likely_incompressible)
{
    *self = (open_folder){.blocks = {fill_blocks}, .ledger = ledger, .how = *how};
    self->choice = (method_choice){.candidates = &self->how.codec, .count = 1};
    self->stream.recipe = (block_recipe){.choice = &self->choice,
                                         .block_size = how->codec.block_size,
                                         .likely_incompressible = likely_incompressible};
}

static bool start_filter(open_folder *self, failure *why)
{
    filter_stream_free(&self->filter);
    if (!filter_stream_start(&self->filter, self->how.filter, FILTER_ENCODE,
                             self->ledger->memory_limit, &self->blocks, why))
        return false;
    if (self->how.filter_step.method == SEVENZIP_DELTA)
        self->filter.options[0] = self->how.filter_step.properties[0] + 1;
    return true;
}

bool open_folder_begin_file(open_folder *self, uint64_t size, failure *why)
{
    const size_t block_size = self->how.codec.block_size;
    if (self->size + size > block_size && !open_folder_close(self, why))
        return false;
    /* A long file is cut evenly, because a short last block would compress badly. */
    const uint64_t blocks = (size - 1) / block_size + 1;
    self->block_limit = blocks > 1 ? (size_t)((size - 1) / blocks + 1) : block_size;
    return self->size > 0 || self->how.filter == NULL || start_filter(self, why);
}

bool open_folder_write(open_folder *self, span content, failure *why)
{
    sink *to = self->how.filter != NULL ? &self->filter.sink : &self->blocks;
    self->size += content.size;
    return to->write(to, content.data, content.size, why);
}

bool open_folder_end_file(open_folder *self, const entry *described, failure *why)
{
    return array_push(&self->entries, *described, why) &&
           (self->size < self->block_limit || open_folder_close(self, why));
}

bool open_folder_close(open_folder *self, failure *why)
{
    if (self->size == 0)
        return true;
    closed_folder note = {.file_count = self->entries.count,
                          .has_filter = self->how.filter != NULL,
                          .filter = self->how.filter_step};
    note.filter.size = self->size;
    folder_ledger *ledger = self->ledger;
    bool ok = (!note.has_filter || filter_stream_finish(&self->filter, why)) &&
              close_block(self, true, why) && array_push(&ledger->closed, note, why);
    FOR_EACH (each, &self->entries)
        ok = ok && array_push(&ledger->entries, *each, why);
    self->size = self->entries.count = 0;
    return ok;
}

void open_folder_free(open_folder *self)
{
    filter_stream_free(&self->filter);
    buffer_free(&self->stream.raw);
    array_free(&self->entries);
}
