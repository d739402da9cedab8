/* Tells formats apart by their first bytes. */
#ifndef PLEAT_FORMATS_SNIFF_H
#define PLEAT_FORMATS_SNIFF_H

#include "formats/base/input.h"

/* SNIFF_SIZE is enough for every signature: an ISO image has its own after 32 KiB. */
enum { SNIFF_SIZE = 32775 };

typedef enum file_format {
    FORMAT_UNKNOWN, /* may still be a ZIP file behind other data */
    FORMAT_ZIP,
    FORMAT_PLEAT,
    FORMAT_STREAM, /* one compressed stream, perhaps of a tar file */
    FORMAT_TAR,
    FORMAT_CPIO,
    FORMAT_ISO,
    FORMAT_UDF, /* without an ISO 9660 side */
    FORMAT_7Z,
    FORMAT_CAB,
    FORMAT_LHA,
    FORMAT_AR, /* and so deb */
    FORMAT_RPM,
    FORMAT_XAR,
    FORMAT_RAR
} file_format;

file_format sniff_format(span head);
/* For a file whose head says nothing, and may be lost. */
file_format sniff_tail(source *from, uint64_t size, const char *path);
/* The name of a well-known format that pleat does not read, or NULL. */
const char *sniff_unsupported(span head);

#endif
