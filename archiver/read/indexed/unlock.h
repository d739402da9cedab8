/* Reads one content by itself, on the calling thread: to try a password, or to get at an index
 * that is stored as content is. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_UNLOCK_H
#define PLEAT_ARCHIVER_READ_INDEXED_UNLOCK_H

#include "archiver/read/indexed/content_map.h"
#include "formats/base/output.h"

/* Writes all of the content, and checks it. */
bool map_read_content(const content_map *map, const mapped_content *content, sink *to,
                      failure *why);

/* Fetches the password and tries it on an encrypted content, and asks again while a typed one is
 * wrong. Fails only for the password, which is final afterwards. Nothing else may be decoding
 * encrypted content meanwhile. */
bool map_unlock(const content_map *map, const mapped_content *sample, failure *why);
/* Before an encrypted content is read: lets the user correct a typed password. A wrong one then
 * fails the read itself. */
void map_settle_password(const content_map *map, const mapped_content *next);

#endif
