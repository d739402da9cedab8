/* RAR's compression is undone by libraries, each in a module. They offer no raw decompressor, so a
 * library is shown a plain archive that is made up for it: one volume, no encryption, no names. */
#ifndef PLEAT_FORMATS_RAR_DECOMPRESSOR_H
#define PLEAT_FORMATS_RAR_DECOMPRESSOR_H

#include "formats/base/output.h"

#define RAR_DECOMPRESSOR_SYMBOL "pleat_rar_decompressor"
#define QUICK_RAR_DECOMPRESSOR_SYMBOL "pleat_quick_rar_decompressor"

/* One file of the plain archive. */
typedef struct rar_plain_file {
    span header; /* for the first file, with the archive's own headers in front */
    source *packed;
    uint64_t packed_size;
    uint64_t size;
} rar_plain_file;

enum { RAR_PLAIN_HEADER_MAX = 80 };

/* The state that the files of a solid run share. */
typedef struct rar_run rar_run;

typedef struct rar_decompressor {
    /* `plain_size` is at least that of the whole plain archive. Returns NULL on failure. */
    rar_run *(*open)(uint64_t plain_size, failure *why);
    /* The caller checks the result's sums. After a failure the run can only be closed. */
    bool (*decompress)(rar_run *run, const rar_plain_file *file, sink *to, failure *why);
    void (*close)(rar_run *run);
} rar_decompressor;

#endif
