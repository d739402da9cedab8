/* The rarer formats, which are only read: cpio, rpm, cab, lha, ar, xar, and disc images. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_FOREIGN_FOREIGN_H
#define PLEAT_ARCHIVER_CONTAINERS_FOREIGN_FOREIGN_H

#include "archiver/containers/container.h"

extern const container foreign_container;

#endif
