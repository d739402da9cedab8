/* The methods that a .pleat archive gets at each level, unless the user names one. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_LEVELS_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_LEVELS_H

#include "archiver/write/blocks/streams.h"

/* It stands in for the level's methods where a content plugin's result is judged. */
#define SOLID_DEFAULT_METHOD "bwt"

/* Returns an array, with a default for each content_kind before KIND_INCOMPRESSIBLE. */
const kind_default *defaults_for_content(int level);
/* The method for a block of the index. It is always bundled, so `list` needs no other plugin. */
const kind_default *default_for_index(const pack_settings *settings, size_t block_size);

enum { FASTEST_LEVEL = 1, INDEX_BLOCK = 2 << 20 };

#endif
