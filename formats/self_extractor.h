/* Finds the archive behind a program that extracts it. */
#ifndef PLEAT_FORMATS_SELF_EXTRACTOR_H
#define PLEAT_FORMATS_SELF_EXTRACTOR_H

#include "formats/base/input.h"

typedef enum sfx_kind { SFX_NONE, SFX_7Z, SFX_RAR, SFX_CAB, SFX_LHA } sfx_kind;

typedef struct sfx_payload {
    sfx_kind kind;
    uint64_t offset;
} sfx_payload;

/* Finds the first archive that begins before `limit`. The programs hold these formats' magic
 * numbers as constants, so only a whole, sound header counts. */
bool self_extractor_find(source *file, uint64_t limit, sfx_payload *found, failure *why);
/* The same for what lies behind `start`, which must not be beyond `limit`. */
bool self_extractor_find_from(source *file, uint64_t start, uint64_t limit, sfx_payload *found,
                              failure *why);

#endif
