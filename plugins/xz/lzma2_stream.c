#include "plugins/xz/lzma2_stream.h"

#include "plugins/xz/pump.h"
#include "plugins/xz/xz_codec.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, SHORT_STREAM = 256 << 10 };

_Static_assert(sizeof(lzma2_decoder) <= XZ_STREAM_DECODER_MEMORY, "it lies in the workspace");

/* No dictionary need be larger than all that is decoded. */
static uint64_t reach_of(uint32_t dictionary_size, uint64_t raw_size)
{
    return dictionary_size < raw_size ? dictionary_size : raw_size;
}

/* A lap ends only when a chunk does not fit, and must be longer than the dictionary by then. */
static uint64_t capacity_for(uint64_t reach)
{
    return reach + LZMA_COPY_STEP + LZMA2_MAX_RAW;
}

uint64_t lzma2_stream_memory(uint32_t dictionary_size, uint64_t raw_size)
{
    const uint64_t capacity = capacity_for(reach_of(dictionary_size, raw_size));
    return capacity < raw_size ? capacity : raw_size;
}

/* Matches jump all over the window, and would wait on the TLB. A short stream is spared the cost of
 * clearing a huge page. */
static void prefer_huge_pages(uint8_t *memory, size_t size)
{
    const size_t skipped = SHORT_STREAM + -((uintptr_t)memory + SHORT_STREAM) % HUGE_PAGE;
    if (size >= skipped + HUGE_PAGE)
        madvise(memory + skipped, (size - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
}

pleat_status lzma2_stream_start(lzma2_stream *self, pleat_call *call, uint32_t dictionary_size,
                                uint64_t raw_size)
{
    const uint64_t reach = reach_of(dictionary_size, raw_size);
    const uint64_t capacity = capacity_for(reach);
    if (lzma2_stream_memory(dictionary_size, raw_size) > call->memory_limit ||
        capacity > SIZE_MAX / 2)
        return xz_explain(call, LZMA_MEMLIMIT_ERROR);
    if (self->memory == NULL || self->capacity != capacity) {
        lzma2_stream_free(self);
        self->capacity = (size_t)capacity;
        if ((self->memory = malloc(self->capacity)) == NULL)
            return pleat_fail(call, PLEAT_NO_MEMORY, "there is no room for the dictionary");
        prefer_huge_pages(self->memory, self->capacity);
    }
    self->call = call;
    self->decoder = call->workspace;
    self->has_ended = false;
    lzma2_start(self->decoder, self->memory, (size_t)reach);
    return PLEAT_OK;
}

static void make_room(lzma2_stream *self, const lzma2_chunk *chunk)
{
    lzma_window *const window = &self->decoder->window;
    if (chunk->reset != RESET_ALL && chunk->raw_size <= self->capacity - window->size)
        return;
    window->origin += window->size;
    window->last_lap = window->size;
    window->size = 0;
}

static pleat_status read_chunk(lzma2_stream *self, payload *in)
{
    lzma2_chunk chunk;
    pleat_status status = xz_require(self->call, in, lzma2_header_size(*in->io->next));
    if (status != PLEAT_OK)
        return status;
    if (!lzma2_read_header(in->io->next, payload_at_hand(in), &chunk))
        return xz_explain(self->call, LZMA_DATA_ERROR);
    payload_skip(in, chunk.header_size);
    if ((status = payload_want(in, chunk.coded_size)) != PLEAT_OK)
        return status;

    make_room(self, &chunk);
    const lzma_window *const window = &self->decoder->window;
    const size_t start = window->size;
    const bool is_sound =
        lzma2_decode_chunk(self->decoder, &chunk, in->io->next, payload_at_hand(in));
    self->output = window->bytes + start;
    self->output_size = window->size - start;
    if ((status = xz_require(self->call, in, chunk.coded_size)) != PLEAT_OK)
        return status;
    if (!is_sound)
        return xz_explain(self->call, LZMA_DATA_ERROR);
    payload_skip(in, chunk.coded_size);
    return PLEAT_OK;
}

pleat_status lzma2_stream_read(lzma2_stream *self, payload *in)
{
    self->output = self->memory;
    self->output_size = 0;
    pleat_status status = xz_require(self->call, in, 1);
    if (status == PLEAT_OK && *in->io->next != LZMA2_END)
        status = read_chunk(self, in);
    if (status == PLEAT_OK)
        status = xz_require(self->call, in, 1);
    self->has_ended = status == PLEAT_OK && *in->io->next == LZMA2_END;
    payload_skip(in, self->has_ended);
    return status;
}

void lzma2_stream_free(lzma2_stream *self)
{
    free(self->memory);
    self->memory = NULL;
}
