/* A tar file as the seam sees it. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_TAR_READER_H
#define PLEAT_ARCHIVER_CONTAINERS_TAR_READER_H

#include "archiver/containers/sequential_reader.h"
#include "archiver/containers/writer_calls.h"
#include "formats/base/array.h"
#include "formats/tar/reader.h"

/* An entry of a tar file that is being updated. */
typedef struct tar_record {
    /* A hard link is shown as the file that it names, since that is what the disk has. */
    tar_member member;
    uint32_t origin; /* the record that holds the content: see link_index.h */
} tar_record;

typedef struct tar_archive {
    sequential_reader base;
    ARRAY(tar_record) records; /* filled by tar_archive_read_catalog() */
    arena pool;
} tar_archive;

archive_reader *tar_archive_open(archive_input *in, failure *why);
bool tar_archive_read_catalog(archive_reader *base, bool for_comparison, catalog *entries,
                              failure *why);
bool tar_map_content(archive_reader *base, content_map *map, failure *why);
void tar_archive_close(archive_reader *base);

#endif
