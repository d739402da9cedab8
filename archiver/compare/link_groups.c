#include "archiver/compare/link_groups.h"

bool link_groups_start(link_groups *self, const snapshot *old, const snapshot *now, failure *why)
{
    *self = (link_groups){calloc((size_t)old->file_count + 1, sizeof *self->of_old),
                          calloc((size_t)now->file_count + 1, sizeof *self->of_now)};
    return (self->of_old != NULL && self->of_now != NULL) || fail_memory(why);
}

static void add_counterpart(link_counterparts *known, const snapshot_item *other)
{
    if (known->first == NULL)
        known->first = other;
    else if (known->stray == NULL && other->file_number != known->first->file_number)
        known->stray = other;
}

void link_groups_add(link_groups *self, const snapshot_item *old, const snapshot_item *now)
{
    add_counterpart(&self->of_old[old->file_number], now);
    add_counterpart(&self->of_now[now->file_number], old);
}

/* A name in the group that belongs to another file than `other` does; or NULL. */
static const char *find_stranger(const link_counterparts *known, const snapshot_item *other)
{
    if (known->stray == NULL)
        return NULL;
    return other->file_number == known->first->file_number ? known->stray->name
                                                           : known->first->name;
}

link_change link_groups_compare(const link_groups *self, const snapshot_item *old,
                                const snapshot_item *now)
{
    return (link_change){.parted_from = find_stranger(&self->of_old[old->file_number], now),
                         .joined_to = find_stranger(&self->of_now[now->file_number], old)};
}

void link_groups_free(link_groups *self)
{
    free(self->of_old);
    free(self->of_now);
}
