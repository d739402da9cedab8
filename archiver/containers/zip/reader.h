/* A ZIP file as the seam sees it. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_ZIP_READER_H
#define PLEAT_ARCHIVER_CONTAINERS_ZIP_READER_H

#include "archiver/containers/writer_calls.h"
#include "formats/zip/reader.h"

typedef struct zip_archive {
    archive_reader base;
    name_decoder names;
    zip_reader zip;
} zip_archive;

archive_reader *zip_archive_open(archive_input *in, failure *why);
bool zip_archive_is_whole(archive_reader *self);
bool zip_archive_read_catalog(archive_reader *self, bool for_comparison, catalog *entries,
                              failure *why);
bool unpack_zip(zip_reader *zip, const unpack_settings *settings, consumer *to, failure *why);
bool zip_map_content(archive_reader *base, content_map *map, failure *why);
void zip_archive_close(archive_reader *base);

#endif
