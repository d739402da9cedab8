#include "archiver/fs/owners.h"

#include <errno.h>
#include <grp.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>

/* A group's record lists all its members, so it can be large. */
enum { FIRST_RECORD_SIZE = 4 << 10, MAX_RECORD_SIZE = 16 << 20 };

/* These two ask by name if there is one, and else by number. They return an errno value. */
static int ask_for_user(const char *name, char *record, size_t size, owner_answer *answer)
{
    struct passwd user, *found = NULL;
    const int code = name != NULL ? getpwnam_r(name, &user, record, size, &found)
                                  : getpwuid_r(answer->id, &user, record, size, &found);
    if (found != NULL)
        *answer = (owner_answer){.name = found->pw_name, .id = found->pw_uid, .is_known = true};
    return code;
}

static int ask_for_group(const char *name, char *record, size_t size, owner_answer *answer)
{
    struct group group, *found = NULL;
    const int code = name != NULL ? getgrnam_r(name, &group, record, size, &found)
                                  : getgrgid_r(answer->id, &group, record, size, &found);
    if (found != NULL)
        *answer = (owner_answer){.name = found->gr_name, .id = found->gr_gid, .is_known = true};
    return code;
}

static void fill_slot(owner_answer *slot, owner_kind kind, const char *name, uint32_t id)
{
    free(slot->name);
    owner_answer answer = {.id = id};
    char *record = NULL;
    int code = ERANGE;
    for (size_t size = FIRST_RECORD_SIZE; code == ERANGE && size <= MAX_RECORD_SIZE; size *= 4) {
        free(record);
        record = malloc(size);
        code = record == NULL       ? ENOMEM
               : kind == OWNER_USER ? ask_for_user(name, record, size, &answer)
                                    : ask_for_group(name, record, size, &answer);
    }
    const char *kept = name != NULL ? name : answer.name;
    *slot = (owner_answer){kept != NULL ? strdup(kept) : NULL, answer.id, true, answer.is_known};
    free(record);
}

const char *owner_name_of(owner_cache *cache, owner_kind kind, uint32_t id)
{
    owner_answer *slot = &cache->by_id[kind][id % OWNER_CACHE_SLOTS];
    if (!slot->is_cached || slot->id != id)
        fill_slot(slot, kind, NULL, id);
    return slot->name;
}

bool owner_id_of(owner_cache *cache, owner_kind kind, const char *name, uint32_t *id)
{
    uint32_t hash = 0;
    for (const char *at = name; *at != '\0'; at++)
        hash = hash * 31 + (unsigned char)*at;
    owner_answer *slot = &cache->by_name[kind][hash % OWNER_CACHE_SLOTS];
    if (slot->name == NULL || strcmp(slot->name, name) != 0)
        fill_slot(slot, kind, name, 0);
    if (slot->is_known)
        *id = slot->id;
    return slot->is_known;
}

void owner_cache_free(owner_cache *cache)
{
    for (owner_kind kind = OWNER_USER; kind <= OWNER_GROUP; kind++) {
        for (size_t i = 0; i < OWNER_CACHE_SLOTS; i++) {
            free(cache->by_id[kind][i].name);
            free(cache->by_name[kind][i].name);
        }
    }
}
