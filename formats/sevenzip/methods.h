/* The methods of 7z, and the codecs and filters that do their work. */
#ifndef PLEAT_FORMATS_SEVENZIP_METHODS_H
#define PLEAT_FORMATS_SEVENZIP_METHODS_H

#include <stdint.h>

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

/* The size of the dictionary that LZMA2's one byte of properties stands for (.xz format, 5.3.1). */
static inline uint64_t sevenzip_lzma2_dictionary(uint8_t property)
{
    enum { LARGEST = 40 };
    return property >= LARGEST ? UINT32_MAX : (2U | (property & 1U)) << (property / 2 + 11);
}

#endif
