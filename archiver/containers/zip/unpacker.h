/* Drives a consumer from a ZIP file. Only random access takes ZIP through the indexed engine. No
 * two entries share any bytes, so reading all of them needs no store, and is faster without one:
 * admission overlaps with decoding, and small entries are decoded in pairs. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_ZIP_UNPACKER_H
#define PLEAT_ARCHIVER_CONTAINERS_ZIP_UNPACKER_H

#include "archiver/read/consumer.h"
#include "archiver/read/settings.h"
#include "formats/zip/reader.h"

bool unpack_zip(zip_reader *zip, const unpack_settings *settings, consumer *to, failure *why);
#endif
