/* The field types of docs/pleat-format.md. Like a reader, a writer remembers its first error. */
#ifndef PLEAT_FORMATS_PLEAT_FIELDS_H
#define PLEAT_FORMATS_PLEAT_FIELDS_H

#include "formats/base/buffer.h"
#include "formats/base/field_reader.h"

/* A varint of up to 64 bits. */
uint64_t read_number(field_reader *from);
/* A number above `limit` is an error. */
uint64_t read_number_to(field_reader *from, uint64_t limit);
/* Adds a signed number to `base`, modulo 2^64. */
uint64_t read_delta(field_reader *from, uint64_t base);
/* A number, and then that many bytes. */
span read_string(field_reader *from);

typedef struct field_writer {
    buffer *to;
    failure *why;
    bool ok;
} field_writer;

static inline field_writer fields_into(buffer *to, failure *why)
{
    return (field_writer){to, why, true};
}

void write_number(field_writer *out, uint64_t value);
void write_delta(field_writer *out, uint64_t value, uint64_t base);
void write_u64(field_writer *out, uint64_t value);
void write_bytes(field_writer *out, const void *bytes, size_t size);
void write_string(field_writer *out, const void *bytes, size_t size);

/* A page keeps each field of its rows in a column, so that like values compress together. */
enum { MAX_COLUMNS = 10 };

typedef struct column_writer {
    buffer bytes[MAX_COLUMNS];
    field_writer column[MAX_COLUMNS];
    size_t count;
} column_writer;

/* The struct must not move until it is finished. */
void columns_start(column_writer *columns, size_t count, failure *why);
/* Replaces the contents of `page`, and frees the columns. */
bool columns_finish(column_writer *columns, buffer *page, failure *why);

/* Finds the first `count` columns of a page. The reader of a missing column starts out broken. */
void columns_open(span page, field_reader *columns, size_t count);
bool columns_are_sound(const field_reader *columns, size_t count);

#endif
