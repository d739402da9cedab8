/* Gives the checked content of any member. In a solid archive that means decompressing the members
 * before it too, unless they were the last to be read. */
#ifndef PLEAT_FORMATS_RAR_CONTENT_H
#define PLEAT_FORMATS_RAR_CONTENT_H

#include "formats/rar/decompressor.h"
#include "formats/rar/index.h"
#include "formats/rar/rar3_end.h"

/* Set the first five fields, and zero the rest. */
typedef struct rar_content_reader {
    rar_index *index;
    rar_keyring *keys;
    /* Returns NULL on failure. */
    const rar_decompressor *(*find_decompressor)(unsigned version, failure *why);
    uint64_t memory_limit;
    /* Optional, and may return NULL: a faster decompressor for RAR 3 files that are not solid. It
     * need not get every file right. */
    const rar_decompressor *(*find_quick_decompressor)(void);

    const rar_decompressor *decompressor;
    rar_run *run;
    size_t first;    /* the member that began the run */
    size_t next;     /* all before this one have gone through it */
    uint64_t output; /* how much they gave */
    failure broken;  /* why the run cannot go on */
    rar3_tables tables;
    bool has_kept_padding; /* the end of a RAR 3 file of the run was not found */
    input stored;
    const rar_decompressor *quick;
    buffer attempt; /* the output of `quick` */
} rar_content_reader;

bool rar_read_content(rar_content_reader *reader, size_t number, sink *to, failure *why);
void rar_content_reader_free(rar_content_reader *reader);

#endif
