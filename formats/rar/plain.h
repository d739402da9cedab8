/* Makes up the plain archive that decompressor.h speaks of. */
#ifndef PLEAT_FORMATS_RAR_PLAIN_H
#define PLEAT_FORMATS_RAR_PLAIN_H

#include "formats/rar/decompressor.h"
#include "formats/rar/member.h"

/* The largest that libarchive takes: 64 MiB. */
enum { RAR_MAX_LOG2_DICTIONARY = 26 };

/* Completes `file`, which has its packed data. `first` is the member that began the run, perhaps
 * `member` itself. */
bool rar_plain_describe(rar_plain_file *file, uint8_t header[RAR_PLAIN_HEADER_MAX],
                        const rar_member *member, const rar_member *first, failure *why);

#endif
