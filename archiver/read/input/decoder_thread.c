#include "archiver/read/input/decoder_thread.h"

#include "archiver/pipeline/interrupt.h"
#include "archiver/pipeline/trace.h"

#include <errno.h>

enum { HANDOVER_SIZE = 512 << 10 };

/* Returns once the reader has taken the buffer. With one core allowed, the decoder also waits until
 * the reader wants more, so the two never run at once. */
static bool hand_over(decoder_thread *decoder, failure *why)
{
    pthread_mutex_lock(&decoder->lock);
    if (decoder->state == DECODER_FILLING)
        decoder->state = DECODER_FULL;
    pthread_cond_broadcast(&decoder->changed);
    while (decoder->state == DECODER_FULL ||
           (decoder->state == DECODER_FILLING && decoder->allowed.threads == 1 &&
            !decoder->reader_waits))
        pthread_cond_wait(&decoder->changed, &decoder->lock);
    const bool is_wanted = decoder->state != DECODER_CLOSED;
    pthread_mutex_unlock(&decoder->lock);
    return is_wanted || fail(why, FAILURE_REFUSED, "the reader has stopped");
}

static bool collect(sink *self, const uint8_t *data, size_t size, failure *why)
{
    decoder_thread *decoder = (decoder_thread *)((char *)self - offsetof(decoder_thread, sink));
    buffer *filling = &decoder->filling;
    for (size_t done = 0, step; done < size; done += step) {
        step = min_size(size - done, HANDOVER_SIZE - filling->size);
        if (!buffer_append(filling, data + done, step, why) ||
            (filling->size == HANDOVER_SIZE && !hand_over(decoder, why)))
            return false;
    }
    return true;
}

static void *decode(void *argument)
{
    decoder_thread *decoder = argument;
    failure outcome;
    failure ignored;
    if (decoder->producer->run(decoder->producer, &decoder->sink, &outcome))
        outcome.kind = FAILURE_NONE;
    if (decoder->filling.size > 0)
        hand_over(decoder, &ignored);
    pthread_mutex_lock(&decoder->lock);
    decoder->outcome = outcome;
    decoder->state = DECODER_ENDED;
    pthread_cond_broadcast(&decoder->changed);
    pthread_mutex_unlock(&decoder->lock);
    trace_note(TRACE_END, NULL, 0);
    return NULL;
}

static bool take_next_buffer(decoder_thread *decoder, failure *why)
{
    pthread_mutex_lock(&decoder->lock);
    decoder->reader_waits = true;
    pthread_cond_broadcast(&decoder->changed);
    while (decoder->state == DECODER_FILLING)
        pthread_cond_wait(&decoder->changed, &decoder->lock);
    decoder->reader_waits = false;
    const bool ok = decoder->state == DECODER_FULL || decoder->outcome.kind == FAILURE_NONE;
    if (!ok)
        *why = decoder->outcome;
    if (decoder->state == DECODER_FULL) {
        const buffer emptied = {decoder->reading.data, 0, decoder->reading.capacity};
        decoder->reading = decoder->filling;
        decoder->filling = emptied;
        decoder->read = 0;
        decoder->state = DECODER_FILLING;
        pthread_cond_broadcast(&decoder->changed);
    }
    pthread_mutex_unlock(&decoder->lock);
    return ok;
}

static bool read_decoded(source *self, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                         failure *why)
{
    (void)offset;
    decoder_thread *decoder = (decoder_thread *)self;
    if (decoder->read == decoder->reading.size && !take_next_buffer(decoder, why))
        return false;
    *got = min_size(size, decoder->reading.size - decoder->read);
    if (*got > 0)
        memcpy(to, decoder->reading.data + decoder->read, *got);
    decoder->read += *got;
    return true;
}

static bool trade_buffer(source *self, buffer *window, failure *why)
{
    decoder_thread *decoder = (decoder_thread *)self;
    if (decoder->read == decoder->reading.size && !take_next_buffer(decoder, why))
        return false;
    if (decoder->read == 0) {
        const buffer empty = *window;
        *window = decoder->reading;
        decoder->reading = empty;
    }
    return true;
}

void decoder_thread_attach(decoder_thread *decoder, input *reader)
{
    input_reset(reader, &decoder->source);
    reader->trade = trade_buffer;
}

bool decoder_thread_run(decoder_thread *decoder, stream_producer *producer, resources allowed,
                        failure *why)
{
    *decoder = (decoder_thread){.source = {read_decoded},
                                .sink = {collect},
                                .producer = producer,
                                .allowed = allowed,
                                .lock = PTHREAD_MUTEX_INITIALIZER,
                                .changed = PTHREAD_COND_INITIALIZER};
    interrupt_add_thread();
    const int code = pthread_create(&decoder->thread, NULL, decode, decoder);
    decoder->is_running = code == 0;
    errno = code;
    return decoder->is_running || fail_errno(why, "cannot start a thread");
}

static bool pour_buffers(decoder_thread *decoder, sink *to, failure *why)
{
    while (take_next_buffer(decoder, why)) {
        const buffer taken = decoder->reading;
        if (decoder->read == taken.size)
            return true;
        decoder->read = taken.size;
        if (!to->write(to, taken.data, taken.size, why))
            return false;
    }
    return false;
}

bool decoder_thread_pour(stream_producer *producer, resources allowed, sink *to, failure *why)
{
    decoder_thread decoder;
    failure ignored;
    if (allowed.threads == 1 || !decoder_thread_run(&decoder, producer, allowed, &ignored))
        return producer->run(producer, to, why);
    const bool ok = pour_buffers(&decoder, to, why);
    decoder_thread_stop(&decoder);
    return ok;
}

void decoder_thread_stop(decoder_thread *decoder)
{
    if (!decoder->is_running)
        return;
    pthread_mutex_lock(&decoder->lock);
    decoder->state = DECODER_CLOSED;
    pthread_cond_broadcast(&decoder->changed);
    pthread_mutex_unlock(&decoder->lock);
    pthread_join(decoder->thread, NULL);
    buffer_free(&decoder->filling);
    buffer_free(&decoder->reading);
    decoder->is_running = false;
}
