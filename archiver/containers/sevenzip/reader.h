/* Finds a 7z archive in its file, and reads its index. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_READER_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_READER_H

#include "archiver/containers/container.h"
#include "archiver/containers/sevenzip/coder_tree.h"

typedef struct sevenzip_archive {
    archive_reader base;
    keyring keys;
    folder_context folders;
    buffer stored_header;
    buffer decoded_header;
    const sevenzip_folder *header_folder; /* NULL unless the header is itself packed */
    uint64_t trailing_size;               /* of other data, behind the archive */
    arena pool;
    bool has_index;
    sevenzip_index index;
} sevenzip_archive;

archive_reader *sevenzip_archive_open(archive_input *in, failure *why);
/* Opening does this too, unless the archive is only being looked at: it may need the password. */
bool sevenzip_archive_read_index(sevenzip_archive *self, failure *why);
void sevenzip_archive_close(archive_reader *base);

#endif
