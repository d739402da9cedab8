/* A lone compressed file, as an archive with one entry. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_STREAM_STREAM_H
#define PLEAT_ARCHIVER_CONTAINERS_STREAM_STREAM_H

#include "archiver/containers/container.h"

extern const container stream_container;

#endif
