/* The block of 512 bytes that begins each member of a tar file, and its fields. */
#ifndef PLEAT_FORMATS_TAR_HEADER_H
#define PLEAT_FORMATS_TAR_HEADER_H

#include "formats/base/wire.h"
#include "formats/tar/spec.h"

typedef struct tar_header {
    uint8_t bytes[TAR_BLOCK_SIZE];
} tar_header;

typedef enum tar_dialect { TAR_V7, TAR_USTAR, TAR_GNU, TAR_OLD_STAR } tar_dialect;

/* Whether `block` begins with 512 bytes that have the checksum of a tar header. */
bool tar_is_header(span block);

tar_dialect tar_header_dialect(const tar_header *header);
/* The field up to its first NUL. */
span tar_header_text(const tar_header *header, tar_field field);
/* The folders that belong before the name field; empty in a dialect without them. */
span tar_header_prefix(const tar_header *header);
/* Reads octal or GNU's base-256; a blank field is 0. If the field holds anything else it returns
 * false, and *value is what the digits before that gave. */
bool tar_header_number(const tar_header *header, tar_field field, int64_t *value);

static inline tar_type tar_header_type(const tar_header *header)
{
    return (tar_type)header->bytes[TAR_TYPEFLAG.offset];
}

/* These two expect a zeroed field. Text is cut to the field's size. */
void tar_header_put_text(tar_header *header, tar_field field, span text);
/* Returns false if octal cannot hold the value. The field then has it in base-256, if that can. */
bool tar_header_put_number(tar_header *header, tar_field field, int64_t value);
void tar_header_put_checksum(tar_header *header);

#endif
