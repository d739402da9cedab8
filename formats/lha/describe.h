/* From an lha header to the entry model. Names keep their case, and a file from MacLHA keeps its
 * MacBinary wrapper, which alone holds the resource fork. */
#ifndef PLEAT_FORMATS_LHA_DESCRIBE_H
#define PLEAT_FORMATS_LHA_DESCRIBE_H

#include "formats/code_pages/name_decoder.h"
#include "formats/entry.h"
#include "formats/lha/header.h"

/* What the entry points to is in `pool`. A symbolic link has its `link_target`. */
bool lha_describe(entry *into, const lha_header *header, name_decoder *names, arena *pool,
                  failure *why);

#endif
