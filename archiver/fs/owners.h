/* The names and numbers of users and groups. Each look-up may go to the network, so answers are
 * kept. A cache belongs to one thread, and a zeroed one is empty. */
#ifndef PLEAT_ARCHIVER_OWNERS_H
#define PLEAT_ARCHIVER_OWNERS_H

#include <stdbool.h>
#include <stdint.h>

typedef enum owner_kind { OWNER_USER, OWNER_GROUP } owner_kind;

enum { OWNER_CACHE_SLOTS = 64 };

typedef struct owner_answer {
    char *name;
    uint32_t id;
    bool is_cached;
    bool is_known; /* to the system's database */
} owner_answer;

typedef struct owner_cache {
    owner_answer by_id[2][OWNER_CACHE_SLOTS]; /* the first index is an owner_kind */
    owner_answer by_name[2][OWNER_CACHE_SLOTS];
} owner_cache;

/* NULL if the number has no name here. The name lasts until the next call. */
const char *owner_name_of(owner_cache *cache, owner_kind kind, uint32_t id);
/* False if nobody here has the name. */
bool owner_id_of(owner_cache *cache, owner_kind kind, const char *name, uint32_t *id);
void owner_cache_free(owner_cache *cache);

#endif
