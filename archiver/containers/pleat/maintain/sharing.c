#include "archiver/containers/pleat/maintain/sharing.h"

typedef struct content_use {
    const char *holder;      /* an entry that stays, and has all of this content; or NULL */
    const char *part_holder; /* one that has some of it, once it `is_searched` */
    bool is_searched;
} content_use;

typedef struct kept_extent {
    extent where;
    const char *holder;
} kept_extent;

bool kept_contents_start(kept_contents *self, solid_index *index, failure *why)
{
    *self = (kept_contents){.index = index};
    self->uses = budget_take(index->memory, solid_index_table(index, TABLE_CONTENTS)->rows,
                             sizeof(content_use), why);
    return self->uses != NULL;
}

void kept_contents_free(kept_contents *self)
{
    name_table_free(&self->by_digest);
    array_free(&self->extents);
}

static const void *find_row(const kept_contents *self, table_kind kind, uint32_t number)
{
    failure ignored;
    return solid_index_row(self->index, kind, number, &ignored);
}

static bool keep_row(kept_contents *self, uint32_t number, const char *holder, unsigned depth,
                     failure *why)
{
    const content_row *content = find_row(self, TABLE_CONTENTS, number);
    if (content == NULL || self->uses[number].holder != NULL || depth > MAX_HEIGHT)
        return true;
    self->uses[number].holder = holder;
    const char *digest = find_row(self, TABLE_DIGESTS, number);
    bool ok = digest == NULL || name_table_set(&self->by_digest, digest, DIGEST_SIZE, number, why);
    for (size_t i = 0; ok && i < content->count; i++)
        ok = array_push(&self->extents, ((kept_extent){content->extents[i], holder}), why);
    for (size_t i = 0; ok && content->unwrapped != NULL && i < content->unwrapped->slice_count; i++)
        ok = keep_row(self, content->unwrapped->slices[i].content, holder, depth + 1, why);
    return ok;
}

bool kept_contents_add(kept_contents *self, const solid_entry *row, failure *why)
{
    if (row->content >= solid_index_table(self->index, TABLE_CONTENTS)->rows ||
        self->uses[row->content].holder != NULL)
        return true;
    const char *holder = budget_text(self->index->memory, span_of_name(&row->entry), why);
    return holder != NULL && keep_row(self, row->content, holder, 0, why);
}

static int compare_extents(const void *a, const void *b)
{
    return extent_order(((const kept_extent *)a)->where, ((const kept_extent *)b)->where);
}

static uint64_t end_of(extent run)
{
    return (uint64_t)run.offset + run.length;
}

/* Drops each extent that lies within an earlier one, so that the ends rise as the starts do. */
void kept_contents_finish(kept_contents *self)
{
    kept_extent *all = self->extents.items;
    size_t count = 0;
    if (self->extents.count > 0)
        qsort(all, self->extents.count, sizeof *all, compare_extents);
    FOR_EACH (next, &self->extents) {
        if (count == 0 || all[count - 1].where.block != next->where.block ||
            end_of(all[count - 1].where) < end_of(next->where))
            all[count++] = *next;
    }
    self->extents.count = count;
}

static const char *find_overlap(const kept_contents *self, extent sought)
{
    const kept_extent *all = self->extents.items;
    const size_t first =
        PARTITION_POINT(i, 0, self->extents.count,
                        all[i].where.block != sought.block ? all[i].where.block < sought.block
                                                           : end_of(all[i].where) <= sought.offset);
    return first < self->extents.count && all[first].where.block == sought.block &&
                   all[first].where.offset < end_of(sought)
               ? all[first].holder
               : NULL;
}

static shared_content search(kept_contents *self, uint32_t number, unsigned depth);

/* A recipe is none of the user's data, and many unrelated files have the same. */
static const char *search_parts(kept_contents *self, const unwrapped_row *parts, unsigned depth)
{
    const content_slice *slices = parts->slices;
    for (const segment_row *at = parts->segments; at < parts->segments + parts->segment_count;
         slices += at++->slice_count) {
        for (size_t i = at->is_rebuilt; i < at->slice_count; i++) {
            const char *holder = search(self, slices[i].content, depth + 1).holder;
            if (holder != NULL)
                return holder;
        }
    }
    return NULL;
}

static shared_content search(kept_contents *self, uint32_t number, unsigned depth)
{
    const content_row *content = find_row(self, TABLE_CONTENTS, number);
    if (content == NULL || depth > MAX_HEIGHT)
        return (shared_content){0};
    const char *digest = find_row(self, TABLE_DIGESTS, number);
    const uint32_t *twin =
        digest != NULL ? name_table_find(&self->by_digest, digest, DIGEST_SIZE) : NULL;
    content_use *use = &self->uses[twin != NULL ? *twin : number];
    if (use->holder != NULL)
        return (shared_content){use->holder, true};
    if (!use->is_searched) {
        use->is_searched = true;
        if (content->unwrapped != NULL)
            use->part_holder = search_parts(self, content->unwrapped, depth);
        for (size_t i = 0; use->part_holder == NULL && i < content->count; i++)
            use->part_holder = find_overlap(self, content->extents[i]);
    }
    return (shared_content){use->part_holder, false};
}

shared_content kept_contents_find(kept_contents *self, uint32_t content)
{
    return content != NO_CONTENT ? search(self, content, 0) : (shared_content){0};
}
