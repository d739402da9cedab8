/* What libarchive does not tell of a cabinet: each file's name as it is stored, and whether the
 * blocks that hold a file pass their checksums. libarchive checks a block only on leaving it, when
 * the earlier files in it have long been handed out. */
#ifndef PLEAT_FORMATS_CAB_H
#define PLEAT_FORMATS_CAB_H

#include "formats/base/arena.h"
#include "formats/base/array.h"
#include "formats/base/input.h"

typedef struct cab_file {
    span name;
    bool is_utf8;
    uint16_t folder;
    uint64_t end; /* in its folder's content */
} cab_file;

typedef struct cabinet {
    input in;
    uint64_t start;
    size_t block_reserve; /* the size of a field that each block has for its writer's own use */
    ARRAY(struct cab_folder) folders;
    ARRAY(cab_file) files; /* in the order in which libarchive gives them */
    arena names;
    bool is_in_set; /* another cabinet comes before or after it */
} cabinet;

/* Free it whatever the result. */
bool cab_read(cabinet *cab, source *file, uint64_t start, failure *why);
bool cab_check_file(cabinet *cab, const cab_file *file, failure *why);
void cab_free(cabinet *cab);

#endif
