/* How `list` and `info` name the methods and ciphers of entries, and add the entries up. */
#ifndef PLEAT_ARCHIVER_UI_TOTALS_H
#define PLEAT_ARCHIVER_UI_TOTALS_H

#include "formats/base/buffer.h"
#include "formats/blocks.h"
#include "formats/entry.h"

/* With room for an unwrapper, and for the marks of encryption and of a missing plugin. */
typedef struct method_label {
    char text[CODEC_NAME_MAX + METHOD_NAME_MAX + sizeof ">*!"];
} method_label;

static inline bool has_method(const entry *described)
{
    return described->packed_size != SIZE_UNKNOWN || described->method_name != NULL;
}

#define NO_METHOD_LABEL "-"

/* Printable ASCII. */
method_label method_of(const entry *described);
/* As in "zip>bwt". */
method_label method_with_unwrapper(const entry *described);
/* As JSON has it; NULL for CIPHER_NONE. */
const char *cipher_name(cipher_kind cipher);

/* A size is SIZE_UNKNOWN if that of any entry is. */
typedef struct entry_total {
    uint64_t entries;
    uint64_t size;
    uint64_t packed_size;
} entry_total;

static inline entry_total total_of(const entry *described)
{
    return (entry_total){1, described->size, described->packed_size};
}

static inline void total_add(entry_total *total, entry_total more)
{
    total->entries += more.entries;
    total->size += min_u64(more.size, SIZE_UNKNOWN - total->size);
    total->packed_size += min_u64(more.packed_size, SIZE_UNKNOWN - total->packed_size);
}

enum { LISTED_METHODS = 32 };

typedef struct method_total {
    method_label method;
    entry_total total;
} method_total;

/* In the order of first use. If there are too many, the last stands for all the rest. */
typedef struct method_totals {
    method_total items[LISTED_METHODS];
    size_t count;
} method_totals;

void method_totals_add(method_totals *totals, const method_label *method, const entry *described);

#endif
