#include "formats/parity/encoder.h"

#include "formats/base/memory_io.h"
#include "formats/parity/batch.h"

/* The file as it will be once the tail is written. */
typedef struct future_file {
    source source;
    source *body;
    uint64_t tail_start;
    span tail;
} future_file;

static bool read_future(source *base, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                        failure *why)
{
    future_file *self = (future_file *)base;
    if (offset < self->tail_start)
        return self->body->read(self->body, offset, to, size, got, why);
    span_source tail = span_source_of(self->tail);
    return tail.source.read(&tail.source, offset - self->tail_start, to, size, got, why);
}

static bool write_rows(const parity_batch *batch, buffer *records, output *out, failure *why)
{
    const parity_group *group = batch->group;
    for (unsigned row = 0; row < group->rows; row++) {
        const size_t size = parity_record_size(group, row);
        for (size_t i = 0; i < batch->count; i++)
            parity_compose_record(records->data + i * size, group, row, batch->first + i,
                                  batch_parity(batch, row, i), batch->stripes[i].checksums);
        if (!output_patch(out, parity_record_offset(group, row, batch->first), records->data,
                          batch->count * size, why))
            return false;
    }
    return true;
}

bool parity_write(const parity_group *group, const erasure_module *codes, span tail, output *out,
                  failure *why)
{
    volumes room;
    future_file file = {{read_future}, output_written(out, &room), group->tail_start, tail};
    parity_batch batch;
    buffer records = {0};
    bool ok = batch_start(&batch, group, codes, why) &&
              buffer_reserve(&records, batch.capacity * MAX_PARITY_RECORD, why) &&
              output_flush(out, why);
    out->position = group->tail_start; /* where each patch leaves the descriptor */
    while (ok && batch_next(&batch)) {
        batch_sum(&batch, &file.source);
        ok = batch.read_error.kind == FAILURE_NONE
                 ? write_rows(&batch, &records, out, why)
                 : fail(why, FAILURE_SYSTEM, "cannot read it back for its recovery data: %.400s",
                        batch.read_error.text);
    }
    batch_free(&batch);
    buffer_free(&records);
    return ok;
}
