/* The 7z container. docs/7z.md says what it reads and writes. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_SEVENZIP_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_SEVENZIP_H

#include "archiver/containers/container.h"

extern const container sevenzip_container;

#endif
