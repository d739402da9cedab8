/* Writes a group's parity. The body is read back from the file, since only its final size says how
 * to interleave it. */
#ifndef PLEAT_FORMATS_PARITY_ENCODER_H
#define PLEAT_FORMATS_PARITY_ENCODER_H

#include "formats/base/output.h"
#include "formats/parity/erasure.h"
#include "formats/parity/group.h"

/* `out` must be seekable and at the group's `parity_start`. It is left at `tail_start`, for the
 * caller to write `tail` there. */
bool parity_write(const parity_group *group, const erasure_module *codes, span tail, output *out,
                  failure *why);

#endif
