/* Drives a consumer from a ZIP file. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_ZIP_UNPACKER_H
#define PLEAT_ARCHIVER_CONTAINERS_ZIP_UNPACKER_H

#include "archiver/read/consumer.h"
#include "archiver/read/settings.h"
#include "formats/zip/reader.h"

bool unpack_zip(zip_reader *zip, const unpack_settings *settings, consumer *to, failure *why);
/* Whether the check at the start of an encrypted entry accepts the password. */
bool zip_entry_opens_with(const zip_reader *zip, const zip_entry *member, span secret);
/* The same for either spelling of it. `other` is empty if there is only one. */
bool zip_entry_opens_with_either(const zip_reader *zip, const zip_entry *member, span secret,
                                 span other);

#endif
