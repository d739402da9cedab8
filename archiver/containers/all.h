/* Every container. Each is defined in the folder of its name; table.c maps files to them. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_ALL_H
#define PLEAT_ARCHIVER_CONTAINERS_ALL_H

#include "archiver/containers/container.h"

extern const container zip_container;
extern const container solid_container; /* .pleat, whose bytes docs/pleat-format.md describes */
extern const container sevenzip_container;
extern const container tar_container;           /* plain, or inside a compressed stream */
extern const container read_only_tar_container; /* in a compression that pleat does not write */
extern const container rar_container;
extern const container disc_container;    /* ISO 9660 and UDF */
extern const container foreign_container; /* cpio, rpm, cab, lha, ar and xar */
extern const container stream_container;  /* a lone compressed file, as an archive with one entry */

#endif
