/* The formats that libarchive reads for pleat, from start to end. The reader is a module, so that
 * libarchive and its many dependencies are loaded only where such a file turns up. */
#ifndef PLEAT_FORMATS_FOREIGN_H
#define PLEAT_FORMATS_FOREIGN_H

#include "formats/base/output.h"
#include "formats/entry.h"
#include "formats/sniff.h"

#define FOREIGN_MODULE "foreign.so"
#define FOREIGN_SYMBOL "pleat_foreign_module"

typedef struct foreign_reader foreign_reader;

typedef struct foreign_source {
    input *in;
    uint64_t size;    /* SIZE_UNKNOWN where it cannot seek */
    file_format kind; /* FORMAT_CPIO or FORMAT_XAR */
} foreign_source;

/* What a cpio header says about hard links. */
typedef struct foreign_inode {
    /* All names of one file have these bytes in common. */
    struct {
        uint64_t device, number, link_count, mode, user_id, group_id, mtime, special_device;
    } identity;
    bool stores_content_once; /* and not with each name */
} foreign_inode;

typedef struct foreign_module {
    foreign_reader *(*open)(const foreign_source *from, failure *why);
    /* The entry is valid until the next call. Its name is as stored. At the end the entry is
     * NULL, and the input of a cpio archive is just past the archive. */
    bool (*next)(foreign_reader *reader, const entry **next, failure *why);
    /* Of the current entry. In cpio no entry is given as a hard link. */
    const foreign_inode *(*inode)(const foreign_reader *reader);
    /* Of a file. A symbolic link has its `link_target`. */
    bool (*read_content)(foreign_reader *reader, sink *to, failure *why);
    /* After the last entry: fails if damage was skipped on the way. */
    bool (*finish)(foreign_reader *reader, failure *why);
    void (*close)(foreign_reader *reader);
} foreign_module;

#endif
