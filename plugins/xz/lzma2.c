#include "plugins/xz/lzma2.h"

#include <string.h>

/* A chunk starts with a control byte and its raw size. A coded chunk goes on with its coded size
 * and perhaps a byte of properties. Sizes are big-endian, and one less than the truth. */
enum {
    CONTROL_STORED_AFRESH = 1,
    CONTROL_STORED = 2,
    CONTROL_CODED = 0x80, /* then two bits of lzma2_reset, and the top bits of the raw size */
    CONTROL_RESET_SHIFT = 5,
    CONTROL_SIZE_BITS = 0x1F,
    STORED_HEADER_SIZE = 3,
    CODED_HEADER_SIZE = 5
};

void lzma2_start(lzma2_decoder *self, uint8_t *output, size_t reach)
{
    self->window = (lzma_window){.bytes = output, .reach = reach};
    self->has_dictionary = self->has_properties = false;
}

static size_t size_field(const uint8_t *field)
{
    return ((size_t)field[0] << 8 | field[1]) + 1;
}

static lzma2_reset reset_of_coded_chunk(uint8_t control)
{
    return (lzma2_reset)((control - CONTROL_CODED) >> CONTROL_RESET_SHIFT);
}

size_t lzma2_header_size(uint8_t control)
{
    if (control < CONTROL_CODED)
        return STORED_HEADER_SIZE;
    return CODED_HEADER_SIZE + (reset_of_coded_chunk(control) >= RESET_PROPERTIES);
}

bool lzma2_read_header(const uint8_t *coded, size_t available, lzma2_chunk *chunk)
{
    if (available == 0 || available < lzma2_header_size(coded[0]))
        return false;
    const uint8_t control = coded[0];
    const size_t size = size_field(coded + 1);
    if (control < CONTROL_CODED) {
        *chunk = (lzma2_chunk){.header_size = STORED_HEADER_SIZE,
                               .coded_size = size,
                               .raw_size = size,
                               .reset = control == CONTROL_STORED ? RESET_NONE : RESET_ALL,
                               .is_stored = true};
        return control == CONTROL_STORED || control == CONTROL_STORED_AFRESH;
    }
    const size_t header_size = lzma2_header_size(control);
    *chunk = (lzma2_chunk){.header_size = header_size,
                           .coded_size = size_field(coded + STORED_HEADER_SIZE),
                           .raw_size = size + ((size_t)(control & CONTROL_SIZE_BITS) << 16),
                           .reset = reset_of_coded_chunk(control),
                           .properties = coded[header_size - 1]};
    return true;
}

/* An empty dictionary begins where the output has got to, and needs new properties. */
static bool apply_reset(lzma2_decoder *self, const lzma2_chunk *chunk)
{
    if (chunk->reset == RESET_ALL) {
        lzma2_start(self, self->window.bytes + self->window.size, self->window.reach);
        self->has_dictionary = true;
    }
    if (chunk->is_stored || !self->has_dictionary)
        return self->has_dictionary;
    if (chunk->reset >= RESET_PROPERTIES)
        self->has_properties = lzma_model_set_properties(&self->model, chunk->properties);
    if (self->has_properties && chunk->reset >= RESET_STATE)
        lzma_model_reset(&self->model);
    return self->has_properties;
}

bool lzma2_decode_chunk(lzma2_decoder *self, const lzma2_chunk *chunk, const uint8_t *coded,
                        size_t available)
{
    const size_t size = available < chunk->coded_size ? available : chunk->coded_size;
    if (size == 0 || !apply_reset(self, chunk))
        return false;
    if (chunk->is_stored) {
        memcpy(self->window.bytes + self->window.size, coded, size);
        self->window.size += size;
        return size == chunk->coded_size;
    }
    memcpy(self->padded, coded, size);
    memset(self->padded + size, 0, LZMA_INPUT_PADDING);
    return lzma_decode_symbols(&self->model, self->padded, size, &self->window, chunk->raw_size) &&
           size == chunk->coded_size;
}

bool lzma2_decode_all(lzma2_decoder *self, const uint8_t *coded, size_t available, size_t *at,
                      size_t raw_size)
{
    for (lzma2_chunk chunk; raw_size > 0; raw_size -= chunk.raw_size) {
        if (!lzma2_read_header(coded + *at, available - *at, &chunk) || chunk.raw_size > raw_size)
            return false;
        *at += chunk.header_size;
        if (!lzma2_decode_chunk(self, &chunk, coded + *at, available - *at))
            return false;
        *at += chunk.coded_size;
    }
    return true;
}
