#include "archiver/compare/snapshot.h"

#include "archiver/names/paths.h"

#include <stdlib.h>

static snapshot_item *add(snapshot *all, const char *name, size_t length, entry_type type,
                          failure *why)
{
    /* Many archives record no folders, and that is no difference. */
    const char *slash = memrchr(name, '/', length);
    if (slash != NULL && name_table_find(&all->by_name, name, (size_t)(slash - name)) == NULL) {
        snapshot_item *folder = add(all, name, (size_t)(slash - name), ENTRY_DIRECTORY, why);
        if (folder == NULL)
            return NULL;
        folder->is_implied = true;
    }
    snapshot_item *item = arena_take(&all->pool, sizeof *item + length + 1, why);
    if (item == NULL)
        return NULL;
    *item = (snapshot_item){
        .content = item, .type = type, .state = type == ENTRY_DIRECTORY ? ITEM_KNOWN : ITEM_UNREAD};
    memcpy(item->name, name, length);
    item->name[length] = '\0';
    const uint32_t *earlier = name_table_find(&all->by_name, name, length);
    if (earlier != NULL)
        return all->items.items[*earlier] = item;
    return name_table_set(&all->by_name, item->name, length, (uint32_t)all->items.count, why) &&
                   array_push(&all->items, item, why)
               ? item
               : NULL;
}

snapshot_item *snapshot_add(snapshot *all, const char *name, entry_type type, failure *why)
{
    return add(all, name, strlen(name), type, why);
}

const snapshot_item *snapshot_find(const snapshot *all, const char *name)
{
    const uint32_t *index = name_table_find(&all->by_name, name, strlen(name));
    return index != NULL ? all->items.items[*index] : NULL;
}

void snapshot_free(snapshot *all)
{
    array_free(&all->items);
    name_table_free(&all->by_name);
    arena_free(&all->pool);
}

static bool differs(const snapshot_item *a, const snapshot_item *b)
{
    if (a->state == ITEM_UNREAD || b->state == ITEM_UNREAD)
        return false; /* that has been reported as trouble */
    return a->type != b->type || a->size != b->size ||
           memcmp(a->digest, b->digest, DIGEST_SIZE) != 0;
}

static int by_name(const void *a, const void *b)
{
    const snapshot_item *first = ((const change *)a)->item;
    const snapshot_item *second = ((const change *)b)->item;
    return compare_names(first->name, first->type == ENTRY_DIRECTORY, second->name,
                         second->type == ENTRY_DIRECTORY);
}

bool snapshot_compare(const snapshot *old, const snapshot *now, change_list *changes, failure *why)
{
    bool ok = true;
    for (size_t i = 0; ok && i < old->items.count; i++) {
        const snapshot_item *before = old->items.items[i];
        const snapshot_item *after = snapshot_find(now, before->name);
        const change found =
            after != NULL ? (change){after, CHANGE_CHANGED} : (change){before, CHANGE_REMOVED};
        ok = (after != NULL ? !differs(before->content, after->content) : before->is_implied) ||
             array_push(changes, found, why);
    }
    for (size_t i = 0; ok && i < now->items.count; i++) {
        const change found = {now->items.items[i], CHANGE_ADDED};
        ok = found.item->is_implied || snapshot_find(old, found.item->name) != NULL ||
             array_push(changes, found, why);
    }
    if (ok && changes->count > 0)
        qsort(changes->items, changes->count, sizeof(change), by_name);
    return ok;
}
