/* What lies behind the end of a cpio or lha archive. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_FOREIGN_TAIL_H
#define PLEAT_ARCHIVER_CONTAINERS_FOREIGN_TAIL_H

#include "formats/base/input.h"

/* Passes padding and other data. If that is more than an old writer's stale bytes, it sets `flaw`,
 * unless that is set already. It stops early at an archive that `may_follow` the padding. */
bool pass_tail(input *in, bool (*may_follow)(span head), failure *flaw, failure *why);

#endif
