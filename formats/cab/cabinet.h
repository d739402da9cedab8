/* The header and the tables of one cabinet. */
#ifndef PLEAT_FORMATS_CAB_CABINET_H
#define PLEAT_FORMATS_CAB_CABINET_H

#include "formats/base/arena.h"
#include "formats/base/array.h"
#include "formats/base/input.h"
#include "formats/cab/spec.h"

/* A folder, or as much of one as lies in one cabinet. */
typedef struct cab_segment {
    source *file;
    uint64_t first_block;
    uint16_t block_count;
    uint16_t method;
    uint8_t block_reserve; /* the size of a field that each block has for its writer's own use */
} cab_segment;

typedef struct cab_file {
    span name;
    uint32_t size;
    uint32_t offset; /* in its folder's content */
    uint32_t dos_time;
    uint32_t folder; /* CAB_NO_FOLDER if the cabinet has none of that number */
    uint16_t attributes;
    bool is_from_previous; /* the previous cabinet lists it too */
    bool is_to_next;
} cab_file;

#define CAB_NO_FOLDER UINT32_MAX

typedef struct cabinet {
    ARRAY(cab_segment) segments;
    ARRAY(cab_file) files;
    const char *previous; /* the names of its neighbours in a set, or NULL */
    const char *next;
    uint64_t end; /* in its file; a signature may follow */
    uint16_t set_id;
    uint16_t number; /* in the set */
} cabinet;

/* Whether the bytes begin with a header whose reserved fields are zero, and of the one version. */
bool cab_is_header(span bytes);
/* The names go into `pool`. Free it whatever the result. */
bool cabinet_read(cabinet *cab, source *file, uint64_t start, arena *pool, failure *why);
void cabinet_free(cabinet *cab);

#endif
