/* The header that stands before each file of an lha archive, at any of its four levels. */
#ifndef PLEAT_FORMATS_LHA_HEADER_H
#define PLEAT_FORMATS_LHA_HEADER_H

#include "formats/base/input.h"
#include "formats/lha/spec.h"

/* Its spans point into the bytes that it was parsed from. */
typedef struct lha_header {
    size_t header_size; /* with the extended headers */
    uint64_t packed_size;
    uint64_t size;
    char method[LHA_METHOD_SIZE + 1];
    span name;
    span folder;
    span wide_name; /* these two are UTF-16, and go before the two above */
    span wide_folder;
    span user_name;
    span group_name;
    uint64_t windows_time; /* a FILETIME, or 0 */
    uint32_t time;
    uint32_t code_page; /* Windows' number, or 0 */
    uint32_t user_id;
    uint32_t group_id;
    uint16_t mode; /* of Unix or of OS-9, as `host` says */
    uint16_t crc16;
    uint8_t level;
    uint8_t host;
    uint8_t attributes;
    bool has_unix_time; /* else `time` is as DOS has it */
    bool has_owner;
    bool has_mode;
    bool has_crc16;
    bool has_comment;
} lha_header;

/* A quick look at the method and the level, which a damaged header can pass too. */
bool lha_resembles_header(span bytes);
/* Whether the bytes begin with a whole header that passes its checks and has a name. */
bool lha_is_header(span bytes);
/* Consumes the header. It is valid until the input is filled again. */
bool lha_read_header(input *in, lha_header *header, failure *why);

#endif
