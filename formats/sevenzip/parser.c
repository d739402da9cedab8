#include "formats/sevenzip/parser.h"

static bool stop(sevenzip_parser *self)
{
    self->has_reason = true;
    return fields_require(&self->fields, false);
}

bool parser_reject(sevenzip_parser *self, const char *fault)
{
    if (!self->has_reason)
        failure_set(self->why, FAILURE_DAMAGED, "damaged 7z header: %s",
                    self->fields.is_broken ? "it ends too early" : fault);
    return stop(self);
}

bool parser_lacks(sevenzip_parser *self, const char *feature)
{
    if (self->fields.is_broken)
        return false;
    failure_set(self->why, FAILURE_UNSUPPORTED, "this 7z file has %s, which pleat does not read",
                feature);
    return stop(self);
}

/* The first byte has a leading one for each byte that follows, and then the highest bits. */
uint64_t parser_number(sevenzip_parser *self)
{
    const unsigned first = read_u8(&self->fields);
    unsigned more = 0;
    while (more < 8 && (first & 0x80U >> more) != 0)
        more++;
    uint64_t value = read_fixed(&self->fields, more);
    if (more < 8)
        value |= (uint64_t)(first & 0x7FU >> more) << 8 * more;
    if (value > INT64_MAX)
        parser_reject(self, "a number is too large");
    return self->fields.is_broken ? 0 : value;
}

size_t parser_count(sevenzip_parser *self)
{
    const uint64_t count = parser_number(self);
    if (count > self->fields.rest.size)
        parser_reject(self, "a count is too large");
    return self->fields.is_broken ? 0 : (size_t)count;
}

bool parser_accept(sevenzip_parser *self, sevenzip_property id)
{
    if (self->fields.rest.size == 0 || self->fields.rest.data[0] != id)
        return false;
    read_bytes(&self->fields, 1);
    return true;
}

bool parser_expect(sevenzip_parser *self, sevenzip_property id)
{
    return parser_accept(self, id) || parser_reject(self, "a field is missing or out of place");
}

bool parser_skip_to_end(sevenzip_parser *self)
{
    while (parser_number(self) != SEVENZIP_END)
        read_bytes(&self->fields, parser_number(self));
    return !self->fields.is_broken;
}

bool parser_expect_inline(sevenzip_parser *self)
{
    if (read_u8(&self->fields) != 0)
        parser_lacks(self, "parts of its header in additional streams");
    return !self->fields.is_broken;
}

void *parser_allocate(sevenzip_parser *self, uint64_t count, size_t size)
{
    if (self->fields.is_broken)
        return NULL;
    void *memory = NULL;
    if (count > self->memory_left / size || count > SIZE_MAX / 2 / size)
        (void)fail_with_remedy(self->why, FAILURE_NO_MEMORY, REMEDY_MORE_MEMORY,
                               "the 7z header needs more memory than is allowed");
    else
        memory = arena_take(self->pool, (size_t)count * size + 1, self->why);
    if (memory == NULL) {
        stop(self);
        return NULL;
    }
    self->memory_left -= count * size;
    return memset(memory, 0, (size_t)count * size);
}

bit_vector parser_bits_or_all(sevenzip_parser *self, size_t count)
{
    if (read_u8(&self->fields) != 0)
        return (bit_vector){.beyond = true};
    return (bit_vector){.bytes = read_bytes(&self->fields, ((uint64_t)count + 7) / 8)};
}
