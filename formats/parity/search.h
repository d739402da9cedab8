/* Finds the groups of parity in a file. Any one record of a group describes all of it, so neither
 * the head nor the index is needed, nor a key. */
#ifndef PLEAT_FORMATS_PARITY_SEARCH_H
#define PLEAT_FORMATS_PARITY_SEARCH_H

#include "formats/base/array.h"
#include "formats/parity/group.h"

/* The CRC-32 that a shard had when the group was written. False if no record with it is sound. */
bool parity_find_checksum(source *from, const parity_group *group, uint64_t shard, uint32_t *crc32);

typedef ARRAY(parity_group) parity_group_list;

/* Appends each group, in the file's order. No two overlap. */
bool parity_find_groups(source *from, uint64_t size, parity_group_list *groups, failure *why);

#endif
