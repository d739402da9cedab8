/* The layout of tar: POSIX.1-2017, pax, "ustar Interchange Format" and "pax Interchange Format";
 * and the GNU tar manual, "Basic Tar Format" and "Storing Sparse Files". */
#ifndef PLEAT_FORMATS_TAR_SPEC_H
#define PLEAT_FORMATS_TAR_SPEC_H

#include <stdint.h>

enum {
    TAR_BLOCK_SIZE = 512,
    TAR_MARKER_SIZE = 2 * TAR_BLOCK_SIZE, /* of the zeros that end an archive */
    TAR_RECORD_SIZE = 20 * TAR_BLOCK_SIZE /* what tar writes at a time, by default */
};

/* The format sets no limits. These bound what a hostile file can cost, and the writer keeps to them
 * too. A macOS resource fork of 16 MiB fits, even twice over as libarchive stores it. */
enum { TAR_MAX_EXTENSION_SIZE = 64 << 20, TAR_MAX_REGIONS = 1 << 22, TAR_MAX_OWNER_NAME = 4096 };

typedef struct tar_field {
    uint16_t offset;
    uint16_t size;
} tar_field;

#define TAR_NAME ((tar_field){0, 100})
#define TAR_MODE ((tar_field){100, 8})
#define TAR_UID ((tar_field){108, 8})
#define TAR_GID ((tar_field){116, 8})
#define TAR_SIZE ((tar_field){124, 12})
#define TAR_MTIME ((tar_field){136, 12})
#define TAR_CHKSUM ((tar_field){148, 8})
#define TAR_TYPEFLAG ((tar_field){156, 1})
#define TAR_LINKNAME ((tar_field){157, 100})
/* A v7 header ends here. */
#define TAR_MAGIC_AND_VERSION ((tar_field){257, 8})
#define TAR_UNAME ((tar_field){265, 32})
#define TAR_GNAME ((tar_field){297, 32})
#define TAR_DEVMAJOR ((tar_field){329, 8})
#define TAR_DEVMINOR ((tar_field){337, 8})
#define TAR_PREFIX ((tar_field){345, 155}) /* GNU's format has other fields in its place */

/* star(5). The old star format has no magic but a signature, and its owners lie elsewhere. xstar
 * and xustar are ustar with a shorter prefix, a space or NUL, and two times. */
#define TAR_STAR_UNAME ((tar_field){314, 16})
#define TAR_STAR_GNAME ((tar_field){330, 15})
#define TAR_STAR_SIGNATURE ((tar_field){508, 4})
#define TAR_XSTAR_PREFIX ((tar_field){345, 130})
#define TAR_XSTAR_TIMES ((tar_field){475, 25})

#define TAR_STAR_MAGIC "tar"
#define TAR_USTAR_MAGIC "ustar\00000"
#define TAR_GNU_MAGIC "ustar  "

/* The folder in the stand-in name of a sparse file, which a reader without pax extracts. */
#define TAR_SPARSE_FOLDER "GNUSparseFile."

typedef enum tar_type {
    TAR_TYPE_FILE = '0', /* and every type that is not listed here */
    TAR_TYPE_HARDLINK = '1',
    TAR_TYPE_SYMLINK = '2',
    TAR_TYPE_CHARACTER_DEVICE = '3',
    TAR_TYPE_BLOCK_DEVICE = '4',
    TAR_TYPE_DIRECTORY = '5',
    TAR_TYPE_FIFO = '6',
    TAR_TYPE_PAX_GLOBAL = 'g',
    TAR_TYPE_PAX = 'x',
    TAR_TYPE_SOLARIS_ACL = 'A',
    TAR_TYPE_SOLARIS_PAX = 'X',
    TAR_TYPE_GNU_DUMPDIR = 'D', /* a directory, whose content lists the names in it */
    TAR_TYPE_GNU_LONG_LINK = 'K',
    TAR_TYPE_GNU_LONG_NAME = 'L',
    TAR_TYPE_GNU_CONTINUED = 'M', /* the rest of a file that began on an earlier volume */
    TAR_TYPE_GNU_SPARSE = 'S',
    TAR_TYPE_GNU_LABEL = 'V'
} tar_type;

/* `size` is at most INT64_MAX, as every size in a header is. */
static inline uint64_t tar_round_to_blocks(uint64_t size)
{
    return (size + TAR_BLOCK_SIZE - 1) / TAR_BLOCK_SIZE * TAR_BLOCK_SIZE;
}

#endif
