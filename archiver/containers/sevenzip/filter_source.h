/* A filter of a 7z folder, undone, as a source that is read in sequence. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_FILTER_SOURCE_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_FILTER_SOURCE_H

#include "archiver/codecs/coder/filter_stream.h"
#include "archiver/read/delivery.h"
#include "formats/sevenzip/index.h"

typedef struct filter_source {
    source source;
    input *from;
    filter_stream filter;
    collector gather;
    buffer plain;
    size_t given; /* of `plain` */
    bool has_ended;
} filter_source;

/* The struct must not move. Close it whatever the result; a zeroed one may be closed too. */
bool filter_source_open(filter_source *self, const installed_filter *filter,
                        const sevenzip_coder *described, input *from, uint64_t memory_limit,
                        failure *why);
void filter_source_close(filter_source *self);

#endif
