#include "archiver/containers/tar/member_output.h"

#include "archiver/names/numbers.h"
#include "formats/base/memory_io.h"
#include "formats/tar/writer.h"

enum { NOTABLE_HOLES = 32 << 20 };

static bool write_to_file(sink *base, const uint8_t *data, size_t size, failure *why)
{
    const member_output *self = (member_output *)((char *)base - offsetof(member_output, file));
    return output_write(self->out, data, size, why);
}

static bool write_bytes(sink *base, const uint8_t *data, size_t size, failure *why)
{
    member_output *self = (member_output *)base;
    sink *to = self->compressor != NULL ? stream_packer_sink(self->compressor) : &self->file;
    self->position += size;
    return to->write(to, data, size, why);
}

static bool write_counted(sink *base, const uint8_t *data, size_t size, failure *why)
{
    member_output *self = (member_output *)((char *)base - offsetof(member_output, counted));
    report_advance(self->settings->log, size);
    return write_bytes(&self->bytes, data, size, why);
}

/* One thread reads all the files, and compresses too. zstd's faster levels empty the few large
 * pieces that fit the ring while that thread is busy, so here they get more and smaller ones. That
 * costs 0.25% in size on source code. */
static method method_for_tar(const pack_settings *settings)
{
    enum { FAST_ZSTD_PIECE = 8 << 20 };
    method how = settings->methods->choices->candidates[0];
    if (strcmp(settings->compression->codec, "zstd") == 0 && !how.has_block_size &&
        how.block_size == FAST_ZSTD_PIECE)
        how.block_size /= 2;
    return how;
}

bool member_output_start(member_output *self, const pack_settings *settings, output *out,
                         failure *why)
{
    *self = (member_output){.bytes = {write_bytes},
                            .counted = {write_counted},
                            .file = {write_to_file},
                            .out = out,
                            .settings = settings};
    if (settings->compression == NULL)
        return true;
    const method how = method_for_tar(settings);
    self->compressor =
        stream_packer_start(settings->compression, &how, settings->allowed, &self->file, NULL, why);
    return self->compressor != NULL &&
           stream_packer_expect(self->compressor, settings->total_size, why);
}

/* The header is that of a file without holes. member_end() writes the one at the file's end. */
static bool compose_with_zeros(member_output *self, const entry *sparse, failure *why)
{
    filled_holes *holes = &self->holes;
    holes->map = *sparse->metadata;
    holes->file = *sparse;
    holes->file.metadata = &holes->map;
    holes->filler = hole_filler_start(&holes->file, &self->counted);
    holes->size = sparse->size - entry_data_size(sparse);
    self->content = &holes->filler.sink;
    self->content_size = sparse->size;

    metadata unmapped = holes->map;
    unmapped.is_sparse = false;
    entry dense = *sparse;
    dense.metadata = &unmapped;
    return tar_compose_header(&self->header, &dense, why);
}

bool member_compose(member_output *self, const entry *described, hole_form form, failure *why)
{
    self->header.size = 0;
    self->holes.size = 0;
    self->content = &self->counted;
    if (form == HOLES_AS_ZEROS && described->type == ENTRY_FILE && entry_is_sparse(described))
        return compose_with_zeros(self, described, why);
    if (!regions_fit_tar(described)) {
        if (!wide_regions_plan(&self->wide, described, &self->counted, why))
            return false;
        described = &self->wide.widened.entry;
        self->content = &self->wide.filler.sink;
    }
    self->content_size = tar_content_size(described);
    return tar_compose_header(&self->header, described, why);
}

/* The note comes before the zeros are written, while there is still time to stop. */
static void note_holes(filled_holes *holes, const pack_settings *settings)
{
    holes->total += holes->size;
    if (holes->is_reported || holes->total < (settings->writes_sparse ? 1 : NOTABLE_HOLES))
        return;
    holes->is_reported = true;
    if (settings->is_reproducible)
        report_note(settings->log, "a reproducible archive has zeros in place of holes (%s so far)",
                    format_size(holes->total).text);
    else
        report_remark(settings->log, SEVERITY_NOTE, REMEDY_SPARSE,
                      "holes are written as zeros (%s so far)", format_size(holes->total).text);
}

bool member_begin(member_output *self, failure *why)
{
    note_holes(&self->holes, self->settings);
    self->content_end = self->position + self->header.size + self->content_size;
    self->count++;
    return write_bytes(&self->bytes, self->header.data, self->header.size, why);
}

bool member_end(member_output *self, uint64_t progress, failure *why)
{
    const uint64_t missing = self->content_end - self->position;
    report_advance(self->settings->log, progress - min_u64(progress, self->content_size));
    return sink_write_zeros(&self->counted, missing, why) &&
           sink_write_zeros(&self->bytes, tar_padding_size(self->content_size), why);
}

bool member_output_finish(member_output *self, failure *why)
{
    return sink_write_zeros(&self->bytes, tar_end_size(self->position), why) &&
           (self->compressor == NULL || stream_packer_finish(self->compressor, why)) &&
           output_flush(self->out, why);
}

void member_output_free(member_output *self)
{
    stream_packer_free(self->compressor);
    buffer_free(&self->header);
    wide_regions_free(&self->wide);
}
