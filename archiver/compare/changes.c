#include "archiver/compare/changes.h"

#include "archiver/names/paths.h"

typedef struct change_finder {
    differences *found;
    link_groups links;
    bool compares_metadata;
    bool knows_links; /* both sides record hard links */
} change_finder;

static property_set compare_content(const snapshot_item *a, const snapshot_item *b)
{
    if (a->state == ITEM_UNREAD || b->state == ITEM_UNREAD)
        return 0; /* that has been reported as trouble */
    if (a->type != b->type ||
        (a->type == ENTRY_SPECIAL && snapshot_special_kind(a) != snapshot_special_kind(b)))
        return property_bit(PROPERTY_TYPE);
    return property_if(a->size != b->size || memcmp(a->digest, b->digest, DIGEST_SIZE) != 0,
                       a->type == ENTRY_SYMLINK   ? PROPERTY_LINK_TARGET
                       : a->type == ENTRY_SPECIAL ? PROPERTY_DEVICE
                                                  : PROPERTY_CONTENT);
}

/* Whether both are of one type that can have hard links, and could be examined. */
static bool can_compare_links(const snapshot_item *old, const snapshot_item *now)
{
    return old->content->type == now->content->type && old->content->type != ENTRY_DIRECTORY &&
           old->file_number != NO_FILE_NUMBER && now->file_number != NO_FILE_NUMBER;
}

static void compare_metadata(change_finder *self, change *found)
{
    const snapshot_item *old = found->old->content;
    const snapshot_item *now = found->item->content;
    if (old->type != now->type || (found->differing & property_bit(PROPERTY_TYPE)) ||
        (old->is_implied && now->is_implied))
        return;
    property_verdict verdict = properties_compare(old->type, old->properties, now->properties);
    if (can_compare_links(found->old, found->item)) {
        if (self->knows_links)
            found->links = link_groups_compare(&self->links, found->old, found->item);
        verdict.relevant |= property_bit(PROPERTY_HARD_LINKS);
        verdict.unchecked |= property_if(!self->knows_links, PROPERTY_HARD_LINKS);
        verdict.differing |=
            property_if(found->links.parted_from != NULL || found->links.joined_to != NULL,
                        PROPERTY_HARD_LINKS);
    }
    found->differing |= verdict.differing;
    for (property each = 0; each < PROPERTY_COUNT; each++) {
        self->found->tallies[each].relevant += (verdict.relevant & property_bit(each)) != 0;
        self->found->tallies[each].unchecked += (verdict.unchecked & property_bit(each)) != 0;
    }
}

static bool compare_items(change_finder *self, const snapshot_item *old, const snapshot_item *now,
                          failure *why)
{
    change found = {.item = now,
                    .kind = CHANGE_CHANGED,
                    .differing = compare_content(old->content, now->content),
                    .old = old};
    if (self->compares_metadata)
        compare_metadata(self, &found);
    return found.differing == 0 || array_push(&self->found->changes, found, why);
}

static bool group_links(link_groups *links, const snapshot *old, const snapshot *now, failure *why)
{
    if (!link_groups_start(links, old, now, why))
        return false;
    for (size_t i = 0; i < old->items.count; i++) {
        const snapshot_item *before = old->items.items[i];
        const snapshot_item *after = snapshot_find(now, before->name);
        if (after != NULL && can_compare_links(before, after))
            link_groups_add(links, before, after);
    }
    return true;
}

static int by_name(const void *a, const void *b)
{
    const snapshot_item *first = ((const change *)a)->item;
    const snapshot_item *second = ((const change *)b)->item;
    return compare_names(first->name, first->type == ENTRY_DIRECTORY, second->name,
                         second->type == ENTRY_DIRECTORY);
}

bool differences_find(differences *found, const snapshot *old, const snapshot *now, failure *why)
{
    change_finder self = {.found = found,
                          .compares_metadata = old->has_metadata && now->has_metadata,
                          .knows_links = old->knows_links && now->knows_links};
    bool ok = !self.knows_links || group_links(&self.links, old, now, why);
    if (ok && (old->root != NULL || now->root != NULL)) {
        static const snapshot_item unrecorded = {
            .content = &unrecorded, .type = ENTRY_DIRECTORY, .state = ITEM_KNOWN};
        ok = compare_items(&self, old->root != NULL ? old->root : &unrecorded,
                           now->root != NULL ? now->root : &unrecorded, why);
    }
    for (size_t i = 0; ok && i < old->items.count; i++) {
        const change removed = {.item = old->items.items[i], .kind = CHANGE_REMOVED};
        const snapshot_item *after = snapshot_find(now, removed.item->name);
        ok = after != NULL ? compare_items(&self, removed.item, after, why)
                           : removed.item->is_implied || array_push(&found->changes, removed, why);
    }
    for (size_t i = 0; ok && i < now->items.count; i++) {
        const change added = {.item = now->items.items[i], .kind = CHANGE_ADDED};
        ok = added.item->is_implied || snapshot_find(old, added.item->name) != NULL ||
             array_push(&found->changes, added, why);
    }
    link_groups_free(&self.links);
    if (ok && found->changes.count > 0)
        qsort(found->changes.items, found->changes.count, sizeof(change), by_name);
    return ok;
}

void differences_free(differences *found)
{
    array_free(&found->changes);
}
