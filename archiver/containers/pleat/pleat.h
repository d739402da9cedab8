/* pleat's own container: solid blocks, equal content stored once, and versions. The bytes are those
 * of formats/pleat/, and docs/pleat-format.md describes them. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_PLEAT_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_PLEAT_H

#include "archiver/containers/container.h"

extern const container solid_container;

#endif
