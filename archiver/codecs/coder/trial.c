#include "archiver/codecs/coder/trial.h"

#include "archiver/codecs/coder/piece_batch.h"
#include "archiver/pipeline/resources.h"
#include "formats/base/memory_io.h"

#include <time.h>

static bool encode(trial *bench, const method *how, span content, failure *why)
{
    bench->coded.size = 0;
    bench->ends.count = 0;
    return coder_encode_all(&bench->coder, how, content, &bench->coded, &bench->ends, why);
}

/* Decodes two pieces at a time, as extraction does for an entry with an index of pieces. */
static bool decode_pieces(trial *bench, const method *how, size_t size)
{
    const size_t *end = bench->ends.items;
    for (size_t at = 0, start = 0; at < size;) {
        piece_task tasks[2];
        size_t count = 0;
        for (; count < COUNT_OF(tasks) && at < size; at += how->block_size, start = *end++) {
            const size_t raw_size = min_size(how->block_size, size - at);
            tasks[count++] =
                (piece_task){.piece = piece_of(raw_size, at == 0, at + raw_size == size),
                             .coded = {bench->coded.data + start, *end - start},
                             .raw = bench->decoded.data + at};
        }
        coder_decode_each(&bench->coder, how->codec, tasks, count);
        if (!tasks[0].is_decoded || !tasks[count - 1].is_decoded)
            return false;
    }
    bench->decoded.size = size;
    return true;
}

static bool decode(trial *bench, const method *how, span content, failure *why)
{
    span_source from = span_source_of(span_of_buffer(&bench->coded));
    buffer_sink to = buffer_sink_to(&bench->decoded);
    if (codec_decodes_pieces(how->codec) && decode_pieces(bench, how, content.size))
        return true;
    const coded_stream stream = {
        .in = &bench->in, .coded_size = from.bytes.size, .raw_size = content.size};
    input_reset(&bench->in, &from.source);
    bench->decoded.size = 0;
    const bool ok = coder_decode_stream(&bench->coder, how->codec, &stream, &to.sink, why);
    bench->in.from = NULL;
    return ok;
}

/* Measures processor time, so that other programs disturb the result less. */
static bool time_best(bool (*step)(trial *, const method *, span, failure *), trial *bench,
                      const method *how, span content, double seconds, double *total, failure *why)
{
    double best = -1;
    const clockid_t clock = CLOCK_PROCESS_CPUTIME_ID;
    for (const double start = seconds_on(clock); best < 0 || seconds_on(clock) - start < seconds;) {
        const double before = seconds_on(clock);
        if (!step(bench, how, content, why))
            return false;
        const double taken = seconds_on(clock) - before;
        best = best < 0 || taken < best ? taken : best;
    }
    *total += best;
    return true;
}

bool trial_run(trial *bench, const method *how, span content, double seconds, trial_totals *totals,
               failure *why)
{
    /* What an earlier method left there must not pass for this one's output. */
    bench->decoded.size = 0;
    if (!buffer_reserve(&bench->decoded, content.size, why))
        return false;
    for (size_t i = 0; i < content.size; i++)
        bench->decoded.data[i] = (uint8_t)~content.data[i];
    if (!time_best(encode, bench, how, content, seconds, &totals->encode_seconds, why) ||
        !time_best(decode, bench, how, content, seconds, &totals->decode_seconds, why))
        return false;
    totals->packed_size += min_size(bench->coded.size, content.size);
    return spans_equal(span_of_buffer(&bench->decoded), content) ||
           fail(why, FAILURE_DAMAGED, "the round trip gave different bytes");
}

void trial_free(trial *bench)
{
    coder_free(&bench->coder);
    buffer_free(&bench->coded);
    array_free(&bench->ends);
    buffer_free(&bench->decoded);
    input_free(&bench->in);
}
