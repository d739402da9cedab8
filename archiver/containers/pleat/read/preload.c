#include "archiver/containers/pleat/read/preload.h"

#include "archiver/pipeline/pipeline.h"

enum {
    /* A hostile index meets the limits on entries only as it is parsed, so little is decoded
     * ahead of that. */
    MOST_BLOCKS = 256,
    MOST_BYTES = 32 << 20,
    LARGEST_BLOCK = 4 << 20,
    SHARE_OF_MEMORY = 8,
    WORTH_THREADS = 128 << 10,
    MOST_THREADS = 8,
    THREAD_MEMORY = 64 << 20
};

typedef struct preloader {
    solid_index *index;
    plugin_decoder *own_decoder;             /* for the thread that submits */
    plugin_decoder others[MOST_THREADS - 1]; /* for the rest */
} preloader;

typedef struct preload_job {
    wanted_block block;
    buffer raw;
    bool is_decoded;
} preload_job;

void preload_add(preload_list *list, solid_index *index, const table_page *page)
{
    if (list->blocks.count == MOST_BLOCKS)
        return;
    FOR_EACH (each, &list->blocks) {
        if (each->number == page->where.block)
            return;
    }
    const block_row *row = solid_index_unread_block(index, page->where.block);
    failure ignored;
    if (row != NULL && row->label.raw_size <= LARGEST_BLOCK && row->place.length <= LARGEST_BLOCK &&
        list->raw_size + row->label.raw_size <=
            min_u64(MOST_BYTES, index->memory->limit / SHARE_OF_MEMORY) &&
        array_push(&list->blocks, ((wanted_block){page->where.block, row}), &ignored))
        list->raw_size += row->label.raw_size;
}

static void decode_stage(void *context, void *slot, unsigned worker)
{
    preloader *self = context;
    preload_job *job = slot;
    failure ignored;
    job->is_decoded = plugin_decoder_read(
        worker == 0 ? self->own_decoder : &self->others[worker - 1], self->index->file,
        job->block.number, job->block.row, &job->raw, &ignored);
}

static void keep_stage(void *context, void *slot, unsigned worker)
{
    (void)worker;
    const preload_job *job = slot;
    if (job->is_decoded)
        solid_index_keep_block(((preloader *)context)->index, job->block.number,
                               span_of_buffer(&job->raw));
}

static void free_job(void *slot)
{
    buffer_free(&((preload_job *)slot)->raw);
}

static void decode_on_threads(const preload_list *list, solid_reader *reader, unsigned threads)
{
    preloader self = {.index = reader->index, .own_decoder = &reader->decoder};
    for (unsigned i = 0; i < threads - 1; i++)
        self.others[i] = plugin_decoder_start(reader->decoder.codecs, THREAD_MEMORY);
    const pipeline_plan plan = {.stages = {{decode_stage, false}, {keep_stage, true}},
                                .context = &self,
                                .threads = threads,
                                .slots = 2 * threads,
                                .job_size = sizeof(preload_job),
                                .free_job = free_job};
    failure ignored;
    pipeline *line = pipeline_start(&plan, &ignored);
    for (size_t i = 0; line != NULL && i < list->blocks.count; i++) {
        ((preload_job *)pipeline_claim(line))->block = list->blocks.items[i];
        pipeline_submit(line);
    }
    pipeline_stop(line);
    for (unsigned i = 0; i < threads - 1; i++)
        plugin_decoder_free(&self.others[i]);
}

void preload_run(preload_list *list, solid_reader *reader)
{
    const uint64_t threads =
        min_u64(min_u64(reader->threads, MOST_THREADS),
                min_u64(list->blocks.count, reader->memory.limit / 2 / THREAD_MEMORY));
    if (threads > 1 && list->raw_size >= WORTH_THREADS)
        decode_on_threads(list, reader, (unsigned)threads);
    array_free(&list->blocks);
}
