/* RAR 2 to 5, which is only read. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_RAR_RAR_H
#define PLEAT_ARCHIVER_CONTAINERS_RAR_RAR_H

#include "archiver/containers/container.h"

extern const container rar_container;

#endif
