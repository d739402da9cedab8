#include "archiver/read/stream/orphan_links.h"

#include <stdlib.h>

typedef struct orphan {
    entry link;
    uint64_t number;
    uint32_t origin; /* the number of the entry that has the content, or NO_ORIGIN */
} orphan;

orphan_links orphan_links_start(const archive_input *first, entry_stream_opener *open,
                                const consumer *to)
{
    return (orphan_links){.again = rereading_of(first, open),
                          .keeps_track = to->needs_archive_order || to->checks_archive,
                          .latest_origin = NO_ORIGIN};
}

bool orphan_links_observe(orphan_links *orphans, const entry *next, failure *why)
{
    return !orphans->keeps_track ||
           link_index_add(&orphans->index, next, &orphans->latest_origin, why);
}

bool orphan_links_is_dangling(const orphan_links *orphans, const entry *latest)
{
    return orphans->keeps_track && latest->type == ENTRY_HARDLINK &&
           orphans->latest_origin == NO_ORIGIN;
}

bool orphan_links_add(orphan_links *orphans, const entry *link, uint64_t number, failure *why)
{
    orphan added = {.number = number, .origin = orphans->latest_origin};
    return entry_copy(&added.link, link, &orphans->pool, why) &&
           name_table_set(&orphans->names, added.link.name, link->name_length, 0, why) &&
           array_push(&orphans->links, added, why);
}

bool orphan_links_has(const orphan_links *orphans, const entry *named)
{
    return name_table_find(&orphans->names, named->name, named->name_length) != NULL;
}

static int by_origin(const void *a, const void *b)
{
    const orphan *first = a;
    const orphan *second = b;
    if (first->origin != second->origin)
        return first->origin < second->origin ? -1 : 1;
    return order_of(first->number, second->number);
}

static bool find_origins(rereading *again, orphan *wanted, const orphan *end, failure *why)
{
    link_index index = {0};
    const entry *next;
    bool ok = true;
    for (uint64_t number = 0; ok && wanted < end && (next = rereading_fetch(again, number));
         number++) {
        uint32_t origin;
        ok = link_index_add(&index, next, &origin, why);
        if (number == wanted->number)
            (wanted++)->origin = origin;
    }
    link_index_free(&index);
    return ok;
}

static bool report_loss(const orphan *lost, const failure *obstacle, dispatcher *to, failure *why)
{
    failure outcome;
    if (obstacle->kind == FAILURE_NONE)
        failure_set(&outcome, FAILURE_REFUSED,
                    "it is a hard link to %s, which is no earlier file of the archive",
                    lost->link.link_target);
    else
        (void)fail_with_remedy(&outcome, obstacle->kind, obstacle->remedy,
                               "it is a hard link to %s, whose content has gone by: %s",
                               lost->link.link_target, obstacle->text);
    return dispatcher_report(to, &lost->link, &outcome, why);
}

static bool offer(const entry *offered, entry_stream *content, dispatcher *to, admission *verdict,
                  failure *why)
{
    entry_request request = request_for(offered);
    return run_count(&to->run, 0, offered->size, why) &&
           dispatcher_admit(to, &request, verdict, why) &&
           (*verdict != ADMIT || dispatcher_deliver(to, &request, content, why));
}

/* The first link of a file that the consumer takes gets the content, and becomes the `holder`. The
 * others become links to it, unless the consumer wants even those as files. */
static bool deliver_one(rereading *again, const orphan *next, const orphan **holder, dispatcher *to,
                        failure *why)
{
    admission verdict = ADMIT_AS_FILE;
    if (*holder != NULL && (*holder)->origin == next->origin) {
        entry link = next->link;
        link.link_target = (*holder)->link.name;
        if (!offer(&link, NULL, to, &verdict, why))
            return false;
    }
    if (verdict != ADMIT_AS_FILE)
        return true;
    const entry *origin = next->origin != NO_ORIGIN ? rereading_fetch(again, next->origin) : NULL;
    if (origin == NULL)
        return report_loss(next, &again->obstacle, to, why);
    entry file = *origin;
    file.name = next->link.name;
    file.name_length = next->link.name_length;
    if (!offer(&file, &again->stream, to, &verdict, why))
        return false;
    *holder = verdict == ADMIT ? next : *holder;
    return true;
}

static void forget_links(orphan_links *orphans)
{
    array_free(&orphans->links);
    name_table_free(&orphans->names);
    arena_free(&orphans->pool);
}

bool orphan_links_deliver(orphan_links *orphans, dispatcher *to, failure *why)
{
    const size_t count = orphans->links.count;
    if (count == 0)
        return true;
    orphan *first = orphans->links.items;
    /* A pipe's copy has grown since the last time. */
    if (!orphans->again.first->source->can_seek)
        rereading_stop(&orphans->again);
    bool ok = orphans->keeps_track || find_origins(&orphans->again, first, first + count, why);
    qsort(first, count, sizeof *first, by_origin);
    const orphan *holder = NULL;
    for (size_t i = 0; ok && i < count; i++)
        ok = deliver_one(&orphans->again, &first[i], &holder, to, why);
    forget_links(orphans);
    return ok;
}

void orphan_links_free(orphan_links *orphans)
{
    forget_links(orphans);
    rereading_stop(&orphans->again);
    link_index_free(&orphans->index);
}
