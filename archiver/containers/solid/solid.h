/* pleat's own container: solid blocks, equal content stored once, and versions. The bytes are those
 * of formats/solid/, and docs/pleat-format.md describes them. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SOLID_H
#define PLEAT_ARCHIVER_CONTAINERS_SOLID_H

#include "archiver/containers/container.h"

extern const container solid_container;

#endif
