/* ZIP, with a method for each entry. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_ZIP_ZIP_H
#define PLEAT_ARCHIVER_CONTAINERS_ZIP_ZIP_H

#include "archiver/containers/container.h"

extern const container zip_container;

#endif
