#include "archiver/containers/pleat/maintain/forget.h"

#include "archiver/containers/pleat/maintain/sharing.h"
#include "archiver/containers/pleat/read/entries.h"
#include "archiver/containers/pleat/write/draft.h"

typedef struct forget_search {
    old_version *version;
    const commit_list *commits;
    selection *chosen;
    compact_result *result;
    kept_contents kept;
    name_table by_name; /* to an index into the result's `forgotten` */
} forget_search;

static bool preview(forget_search *self, const solid_entry *row, failure *why)
{
    (void)why;
    selection_preview(self->chosen, &row->entry);
    return true;
}

static bool note_kept(forget_search *self, const solid_entry *row, failure *why)
{
    return selection_takes(self->chosen, &row->entry) || kept_contents_add(&self->kept, row, why);
}

static forgotten_file *find_or_add(forget_search *self, const entry *named, failure *why)
{
    forgotten_list *all = &self->result->forgotten;
    const uint32_t *known = name_table_find(&self->by_name, named->name, named->name_length);
    if (known != NULL)
        return &all->items[*known];
    const forgotten_file added = {
        .entry = {.name = arena_text(&self->result->pool, named->name, named->name_length, why),
                  .name_length = named->name_length,
                  .type = named->type}};
    return added.entry.name != NULL &&
                   name_table_set(&self->by_name, added.entry.name, named->name_length,
                                  (uint32_t)all->count, why) &&
                   array_push(all, added, why)
               ? array_last(all)
               : NULL;
}

static bool note_forgotten(forget_search *self, const solid_entry *row, failure *why)
{
    if (!selection_takes(self->chosen, &row->entry))
        return true;
    forgotten_file *file = find_or_add(self, &row->entry, why);
    if (file == NULL)
        return false;
    const shared_content shared = kept_contents_find(&self->kept, row->content);
    if (shared.holder == NULL ||
        (file->shared_with != NULL && file->is_shared_whole >= shared.is_whole))
        return true;
    file->is_shared_whole = shared.is_whole;
    file->shared_with = arena_text(&self->result->pool, shared.holder, strlen(shared.holder), why);
    return file->shared_with != NULL;
}

typedef enum version_scope { KEPT_VERSIONS, ALL_VERSIONS } version_scope;

/* Damage to a version that is dropped is no obstacle. */
static bool for_each_entry(forget_search *self, version_scope scope,
                           bool (*visit)(forget_search *, const solid_entry *, failure *),
                           failure *why)
{
    for (size_t i = 0; i < self->commits->count; i++) {
        const bool stays = self->result->versions.items[i].new_number > 0;
        if (!stays && scope == KEPT_VERSIONS)
            continue;
        if (!old_version_load(self->version, &self->commits->items[i], why) &&
            (stays || !failure_is_damage(why)))
            return false;
        FOR_EACH (row, &self->version->entries) {
            if (!visit(self, row, why))
                return false;
        }
    }
    return true;
}

bool find_forgotten(old_version *version, const commit_list *commits, selection *chosen,
                    compact_result *result, failure *why)
{
    forget_search self = {version, commits, chosen, .result = result};
    bool ok =
        (!selection_needs_preview(chosen) || for_each_entry(&self, ALL_VERSIONS, preview, why)) &&
        kept_contents_start(&self.kept, version->pages.index, why) &&
        for_each_entry(&self, KEPT_VERSIONS, note_kept, why);
    kept_contents_finish(&self.kept);
    ok = ok && for_each_entry(&self, ALL_VERSIONS, note_forgotten, why);
    kept_contents_free(&self.kept);
    name_table_free(&self.by_name);
    return ok;
}

/* A link group is named after its first entry, which may be one that goes. */
bool drop_forgotten(old_version *version, selection *chosen, version_summary *summary, failure *why)
{
    solid_entry_list *entries = &version->entries;
    size_t kept = 0;
    summary->files = summary->size = 0;
    FOR_EACH (row, entries) {
        const content_row *content;
        if (selection_takes(chosen, &row->entry))
            continue;
        if (!find_content(version->pages.index, row, &content, why))
            return false;
        summary_count_entry(summary, &row->entry);
        entries->items[kept++] = *row;
    }
    summary->entries = entries->count = kept;
    return name_link_groups(entries->items, kept, why);
}
