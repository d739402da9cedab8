#include "archiver/operations/entry_visit.h"

#include "formats/base/digest.h"

typedef struct visiting_consumer {
    consumer consumer;
    sink measure;
    entry_visitor visitor;
    entry measured;
    digest_state digest;
} visiting_consumer;

static admission admit(consumer *self, entry_request *request, failure *why)
{
    const entry_visitor *visitor = &((visiting_consumer *)self)->visitor;
    const entry *described = request->entry;
    if ((visitor->wanted >= DETAIL_SIZE && described->size == SIZE_UNKNOWN) ||
        (visitor->wanted == DETAIL_DIGEST && described->type == ENTRY_FILE &&
         described->digest == NULL))
        return ADMIT;
    return visitor->visit(visitor->context, described, why) ? ADMIT_NOT : ADMIT_REFUSED;
}

static bool measure(sink *self, const uint8_t *data, size_t size, failure *why)
{
    (void)why;
    visiting_consumer *owner =
        (visiting_consumer *)((char *)self - offsetof(visiting_consumer, measure));
    if (owner->visitor.wanted == DETAIL_DIGEST)
        digest_update(&owner->digest, data, size);
    owner->measured.size += size;
    return true;
}

static sink *start_measuring(consumer *self, unsigned worker, const entry_request *request,
                             failure *why)
{
    (void)worker;
    (void)why;
    visiting_consumer *owner = (visiting_consumer *)self;
    owner->measured = *request->entry;
    owner->measured.size = 0;
    digest_start(&owner->digest);
    return &owner->measure;
}

static bool visit_measured(consumer *self, sink *to, bool is_sound, failure *why)
{
    (void)to;
    visiting_consumer *owner = (visiting_consumer *)self;
    uint8_t digest[DIGEST_SIZE];
    digest_finish(&owner->digest, digest);
    entry measured = owner->measured;
    measured.digest = owner->visitor.wanted == DETAIL_DIGEST ? digest : NULL;
    return !is_sound || owner->visitor.visit(owner->visitor.context, &measured, why);
}

static bool take(consumer *self, unsigned worker, const entry_request *request, span content,
                 failure *why)
{
    sink *to = start_measuring(self, worker, request, why);
    return measure(to, content.data, content.size, why) && visit_measured(self, to, true, why);
}

bool visit_entries(reading *from, entry_visitor visitor, failure *why)
{
    visiting_consumer self = {.consumer = {.admit = admit,
                                           .take = take,
                                           .open = start_measuring,
                                           .close = visit_measured,
                                           .is_ordered = true,
                                           .counts_itself = true},
                              .measure = {measure},
                              .visitor = visitor};
    /* With more, a decoded entry could be overtaken by a later one that needs no decoding. */
    from->work->allowed.threads = 1;
    return reading_run(from, &self.consumer, why);
}
