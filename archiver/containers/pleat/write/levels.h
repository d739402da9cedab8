/* The methods that a .pleat archive gets at each level, unless the user names one. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_LEVELS_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_LEVELS_H

#include "archiver/write/blocks/streams.h"

/* The levels of a plan are checked against this method's, which are 1 to 9 as well. */
#define SOLID_DEFAULT_METHOD "bwt"

/* One for each kind of content before KIND_INCOMPRESSIBLE. */
const kind_default *defaults_for_content(int level);
/* For the index. It always has a bundled method, so that `list` needs no other plugin. */
const kind_default *default_for_index(const pack_settings *settings, size_t block_size);

enum { FASTEST_LEVEL = 1, INDEX_BLOCK = 2 << 20 };

#endif
