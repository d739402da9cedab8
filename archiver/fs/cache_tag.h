/* Programs mark a folder as a cache with this file, which GNU tar's --exclude-caches heeds too. */
#ifndef PLEAT_ARCHIVER_FS_CACHE_TAG_H
#define PLEAT_ARCHIVER_FS_CACHE_TAG_H

#include <stdbool.h>

#define CACHE_TAG_NAME "CACHEDIR.TAG"

/* Whether the open folder has that file, and the file begins with the signature. A tag that cannot
 * be read does not count, so that nothing is left out on a guess. */
bool has_cache_tag(int folder, bool follows_links);

#endif
