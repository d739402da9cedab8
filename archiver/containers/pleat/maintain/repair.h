/* Writes a damaged archive anew with all that its parity restores. It needs no key and no index. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_REPAIR_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_REPAIR_H

#include "archiver/containers/repair_calls.h"

bool solid_repair(volumes *damaged, output *out, unsigned threads, repair_result *result,
                  failure *why);

#endif
