/* Drives a consumer from a 7z file, with a folder on each core. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_UNPACKER_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_UNPACKER_H

#include "archiver/containers/sevenzip/coder_tree.h"
#include "archiver/read/consumer.h"
#include "archiver/read/settings.h"

bool unpack_sevenzip(const sevenzip_index *index, const folder_context *folders,
                     const unpack_settings *settings, consumer *to, failure *why);

#endif
