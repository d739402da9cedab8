/* The bytes from where a header was expected to the next header, or to the end of the input. They
 * may be an end marker, perhaps before a joined archive, or a damaged header and its entry. */
#ifndef PLEAT_FORMATS_TAR_GAP_H
#define PLEAT_FORMATS_TAR_GAP_H

#include "formats/base/input.h"

typedef struct tar_gap {
    uint64_t offset;
    uint64_t zeros;  /* the bytes in its leading blocks of zeros */
    uint64_t others; /* the bytes after those */
    bool has_sequel; /* it ends at a header, and not at the end of the input */
    bool is_filler;  /* the others only fill the archive's last record */
    /* What follows its first block, if that is short enough to be an extension's body. */
    buffer orphan;
} tar_gap;

/* Passes at least one block, unless the input is at its end. `origin` is where the archive began.
 * `gap` is zeroed, or comes from an earlier call. */
bool tar_gap_skip(tar_gap *gap, input *in, uint64_t origin, failure *why);

/* Whether the gap begins with the end of an archive, and not with damage. */
bool tar_gap_is_end(const tar_gap *gap);

#endif
