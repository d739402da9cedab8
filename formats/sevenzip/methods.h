/* The methods of 7z, and the codecs and filters that do their work. */
#ifndef PLEAT_FORMATS_SEVENZIP_METHODS_H
#define PLEAT_FORMATS_SEVENZIP_METHODS_H

#include "formats/sevenzip/index.h"

typedef enum sevenzip_method_kind {
    SEVENZIP_KIND_COPY,
    SEVENZIP_KIND_CODEC,
    SEVENZIP_KIND_FILTER,
    SEVENZIP_KIND_BCJ2,
    SEVENZIP_KIND_AES,
    SEVENZIP_KIND_FOREIGN /* known only by name */
} sevenzip_method_kind;

typedef struct sevenzip_method {
    uint64_t id;
    sevenzip_method_kind kind;
    const char *name; /* of the codec or filter, where it is one */
} sevenzip_method;

/* Both return NULL for an unknown one. */
const sevenzip_method *sevenzip_method_of_id(uint64_t id);
const sevenzip_method *sevenzip_method_of_name(const char *name);

/* Has room for the longest name, or an ID in hexadecimal, for each of a folder's coders. */
typedef struct sevenzip_chain_name {
    char text[SEVENZIP_MAX_CODERS * sizeof "+0x0123456789ABCDEF"];
} sevenzip_chain_name;

/* The methods that a folder's data went through, in the order of encoding: "x86+lzma2". It leaves
 * out the cipher, and the coders of BCJ2's three small side streams. */
sevenzip_chain_name sevenzip_name_chain(const sevenzip_folder *folder);

/* The size of the dictionary that LZMA2's one byte of properties stands for (.xz format, 5.3.1). */
static inline uint64_t sevenzip_lzma2_dictionary(uint8_t property)
{
    enum { LARGEST = 40 };
    return property >= LARGEST ? UINT32_MAX : (2U | (property & 1U)) << (property / 2 + 11);
}

#endif
