#include "archiver/compare/snapshot.h"

static snapshot_item *new_item(snapshot *all, const char *name, size_t length, entry_type type,
                               failure *why)
{
    snapshot_item *item = arena_take(&all->pool, sizeof *item + length + 1, why);
    if (item == NULL)
        return NULL;
    *item = (snapshot_item){
        .content = item, .type = type, .state = type == ENTRY_DIRECTORY ? ITEM_KNOWN : ITEM_UNREAD};
    memcpy(item->name, name, length);
    item->name[length] = '\0';
    return item;
}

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
    snapshot_item *item = new_item(all, name, length, type, why);
    if (item == NULL)
        return NULL;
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

snapshot_item *snapshot_add_root(snapshot *all, failure *why)
{
    return all->root = new_item(all, ".", 1, ENTRY_DIRECTORY, why);
}

snapshot_item *snapshot_find(const snapshot *all, const char *name)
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

void snapshot_describe_special(snapshot_item *item, const metadata *described)
{
    if (described != NULL)
        put32(put32(put8(item->digest, (uint8_t)described->special), described->device_major),
              described->device_minor);
    item->state = ITEM_KNOWN;
}

special_kind snapshot_special_kind(const snapshot_item *item)
{
    return (special_kind)item->digest[0];
}
