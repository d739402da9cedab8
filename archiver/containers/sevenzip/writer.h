/* Takes files from the disk, and content from other archives, to the 7z packer. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_WRITER_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_WRITER_H

#include "archiver/containers/writer_calls.h"

extern const writer_calls sevenzip_writer_calls;

#endif
