#include "archiver/write/stream_packer.h"

#include "archiver/pipeline/halt.h"
#include "archiver/pipeline/pipeline.h"
#include "formats/base/crc32.h"

#include <stdlib.h>

typedef struct stream_job {
    bool only_prefaults; /* see stream_packer_expect() */
    pleat_piece piece;
    uint32_t crc32;
    buffer raw;
    buffer coded;
} stream_job;

struct stream_packer {
    sink sink;
    const stream_format *format;
    method how;
    sink *to;
    report *progress;
    coder *coders;
    unsigned threads;
    unsigned slots;
    pipeline *line;
    halt stop;

    /* Used only by the thread that writes to the sink. */
    stream_job *filling;
    bool has_submitted;

    /* Used only by the commit stage. */
    pleat_joint joint;
    uint32_t crc32;
    uint64_t size;
};

static void encode(void *context, void *job_memory, unsigned worker)
{
    stream_packer *pack = context;
    stream_job *job = job_memory;
    failure why;
    if (job->only_prefaults) {
        if (buffer_reserve(&job->raw, pack->how.block_size, &why))
            memset(job->raw.data, 0, pack->how.block_size);
        return;
    }
    job->crc32 = pack->format->is_gzip ? crc32_update(0, job->raw.data, job->raw.size) : 0;
    job->coded.size = 0;
    if (!halt_is_raised(&pack->stop) &&
        !coder_encode(&pack->coders[worker], &pack->how, &job->piece, job->raw.data, &job->coded,
                      &why))
        halt_raise(&pack->stop, &why);
}

static bool write_piece(stream_packer *pack, stream_job *job, failure *why)
{
    uint8_t frame[GZIP_HEADER_SIZE];
    pack->crc32 = crc32_concatenate(pack->crc32, job->crc32, job->raw.size);
    pack->size += job->raw.size;
    gzip_put_header(frame);
    if (pack->format->is_gzip && (job->piece.flags & PLEAT_PIECE_FIRST) &&
        !pack->to->write(pack->to, frame, GZIP_HEADER_SIZE, why))
        return false;
    span follows;
    gzip_put_trailer(frame, pack->crc32, pack->size);
    const bool has_trailer = pack->format->is_gzip && (job->piece.flags & PLEAT_PIECE_LAST);
    return join_piece(&pack->how, NULL, &job->piece, &pack->joint, &follows, why) &&
           buffer_append(&job->coded, follows.data, follows.size, why) &&
           buffer_append(&job->coded, frame, has_trailer ? GZIP_TRAILER_SIZE : 0, why) &&
           pack->to->write(pack->to, job->coded.data, job->coded.size, why);
}

static void commit(void *context, void *job, unsigned worker)
{
    (void)worker;
    stream_packer *pack = context;
    failure why;
    if (((stream_job *)job)->only_prefaults)
        return;
    if (!halt_is_raised(&pack->stop) && !write_piece(pack, job, &why))
        halt_raise(&pack->stop, &why);
    if (pack->progress != NULL)
        report_advance(pack->progress, ((stream_job *)job)->raw.size);
}

static void free_job(void *job)
{
    buffer_free(&((stream_job *)job)->raw);
    buffer_free(&((stream_job *)job)->coded);
}

static bool claim_piece(stream_packer *pack, failure *why)
{
    pack->filling = pipeline_claim(pack->line);
    pack->filling->only_prefaults = false;
    pack->filling->raw.size = 0;
    return halt_check(&pack->stop, why) && buffer_reserve(&pack->filling->raw, 1, why);
}

static void submit_piece(stream_packer *pack, bool is_last)
{
    const bool is_whole = pack->format->has_member_per_piece;
    pack->filling->piece =
        piece_of(pack->filling->raw.size, !pack->has_submitted || is_whole, is_last || is_whole);
    pack->has_submitted = true;
    pipeline_submit(pack->line);
}

/* A full piece is submitted only when another byte comes, since the last piece must be flagged. */
static bool fill_pieces(sink *self, const uint8_t *data, size_t size, failure *why)
{
    stream_packer *pack = (stream_packer *)self;
    for (size_t done = 0, step; done < size; done += step) {
        if (pack->filling->raw.size == pack->how.block_size) {
            submit_piece(pack, false);
            if (!claim_piece(pack, why) ||
                !buffer_reserve(&pack->filling->raw, pack->how.block_size, why))
                return false;
        }
        step = min_size(size - done, pack->how.block_size - pack->filling->raw.size);
        if (!buffer_append(&pack->filling->raw, data + done, step, why))
            return false;
    }
    return true;
}

static bool start_threads(stream_packer *pack, resources allowed, failure *why)
{
    const pleat_stream_codec *stream = pack->how.codec->stream;
    if (stream == NULL || stream->encode_piece == NULL)
        return fail(why, FAILURE_UNSUPPORTED, "the plugin for %s writes no streams",
                    pack->format->codec);
    const size_t piece = pack->how.block_size;
    const thread_plan fitting =
        resources_fit(allowed, (memory_need){encoding_workspace(&pack->how, piece), 2 * piece});
    pack->coders = calloc(fitting.threads, sizeof *pack->coders);
    if (pack->coders == NULL)
        return fail_memory(why);
    for (; pack->threads < fitting.threads; pack->threads++)
        pack->coders[pack->threads] = coder_start(allowed.memory);
    pack->slots = fitting.slots;
    const pipeline_plan plan = {.stages = {{encode, false}, {commit, true}},
                                .context = pack,
                                .threads = fitting.threads,
                                .slots = fitting.slots,
                                .job_size = sizeof(stream_job),
                                .free_job = free_job};
    pack->line = pipeline_start(&plan, why);
    return pack->line != NULL && claim_piece(pack, why);
}

stream_packer *stream_packer_start(const stream_format *format, const method *how,
                                   resources allowed, sink *to, report *progress, failure *why)
{
    stream_packer *pack = NEW(stream_packer, why);
    if (pack == NULL)
        return NULL;
    *pack = (stream_packer){
        .sink = {fill_pieces}, .format = format, .how = *how, .to = to, .progress = progress};
    pack->how.is_bare_stream = true;
    if (start_threads(pack, allowed, why))
        return pack;
    stream_packer_free(pack);
    return NULL;
}

bool stream_packer_expect(stream_packer *pack, uint64_t size, failure *why)
{
    if (pack->threads == 1 || size == SIZE_UNKNOWN || size / pack->how.block_size < pack->slots)
        return true;
    for (unsigned i = 0; i < pack->slots; i++) {
        ((stream_job *)pipeline_claim(pack->line))->only_prefaults = true;
        pipeline_submit(pack->line);
    }
    return claim_piece(pack, why);
}

sink *stream_packer_sink(stream_packer *pack)
{
    return &pack->sink;
}

bool stream_packer_finish(stream_packer *pack, failure *why)
{
    submit_piece(pack, true);
    pipeline_drain(pack->line);
    return halt_check(&pack->stop, why);
}

void stream_packer_free(stream_packer *pack)
{
    if (pack == NULL)
        return;
    halt_raise(&pack->stop, &(failure){.kind = FAILURE_REFUSED}); /* jobs in flight do nothing */
    pipeline_stop(pack->line);
    for (unsigned i = 0; i < pack->threads; i++)
        coder_free(&pack->coders[i]);
    free(pack->coders);
    free(pack);
}
