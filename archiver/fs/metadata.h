/* Reads from the disk what formats/metadata.h describes. */
#ifndef PLEAT_ARCHIVER_METADATA_H
#define PLEAT_ARCHIVER_METADATA_H

#include "archiver/fs/attributes.h"
#include "archiver/fs/owners.h"
#include "formats/base/arena.h"
#include "formats/base/array.h"
#include "formats/metadata.h"

#include <sys/stat.h>

/* The kind of a special file and a device's numbers are always read. */
typedef struct metadata_wanted {
    bool owner;
    bool attributes; /* and ACLs. They cost an ordinary file its one system call. */
    bool holes;
} metadata_wanted;

/* Each thread needs its own. Set `wanted`, and zero the rest. */
typedef struct metadata_reader {
    metadata_wanted wanted;
    owner_cache owners;
    buffer names;
    buffer value;
    buffer text;
    ARRAY(attribute) attributes;
    ARRAY(data_region) regions;
} metadata_reader;

/* All that `to` points to is put in `pool`. Holes are found only in an open file, whose offset
 * must be 0 and stays so. After a failure `to` is still valid, and lacks only what `why` names. */
bool metadata_read(metadata_reader *reader, file_location file, const struct stat *status,
                   arena *pool, metadata *to, failure *why);
void metadata_reader_free(metadata_reader *reader);

#endif
