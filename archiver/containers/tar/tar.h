/* tar, plain or inside a compressed stream. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_TAR_TAR_H
#define PLEAT_ARCHIVER_CONTAINERS_TAR_TAR_H

#include "archiver/containers/container.h"

extern const container tar_container;
/* Inside a compressed stream of a kind that pleat does not write. */
extern const container read_only_tar_container;

#endif
