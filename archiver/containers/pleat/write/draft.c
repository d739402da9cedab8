#include "archiver/containers/pleat/write/draft.h"

#include "archiver/names/paths.h"
#include "formats/pleat/metadata_field.h"

#include <stdlib.h>

bool draft_add(version_draft *draft, const solid_entry *row, failure *why)
{
    if (draft->rows.count >= UINT32_MAX - 1)
        return fail(why, FAILURE_LIMIT, "there are too many entries for one version");
    return array_push(&draft->rows, *row, why);
}

static bool keep_metadata(version_draft *draft, entry *described, failure *why)
{
    if (!metadata_field_compose(&draft->field, described, why))
        return false;
    if (!spans_equal(span_of_buffer(&draft->field), span_of_buffer(&draft->last_field))) {
        const entry bare = {.name = "", .metadata = described->metadata};
        entry copy;
        draft->last_field.size = 0;
        if (!entry_copy(&copy, &bare, &draft->pool, why) ||
            !buffer_append(&draft->last_field, draft->field.data, draft->field.size, why))
            return false;
        draft->last_metadata = copy.metadata;
    }
    described->metadata = draft->last_metadata;
    return true;
}

bool draft_describe(version_draft *draft, const pack_settings *settings, const entry *described,
                    span target, solid_entry *row, failure *why)
{
    const entry normal = pack_normalise(settings, *described);
    *row = (solid_entry){.entry = {.name = normal.name,
                                   .name_length = normal.name_length,
                                   .metadata = normal.metadata,
                                   .size = normal.type == ENTRY_FILE ? normal.size : 0,
                                   .mtime = normal.mtime,
                                   .mtime_nanoseconds = normal.mtime_nanoseconds,
                                   .mode = normal.mode,
                                   .type = normal.type,
                                   .has_mode = true,
                                   .has_mtime = true},
                         .content = NO_CONTENT};
    metadata anonymous;
    if (settings->is_reproducible && normal.metadata != NULL) {
        anonymous = pack_reproducible_metadata(normal.metadata);
        row->entry.metadata = &anonymous;
    }
    const bool ok = keep_metadata(draft, &row->entry, why);
    if (!ok)
        row->entry.metadata = NULL;
    if (!ok || normal.type != ENTRY_SYMLINK)
        return ok;
    row->entry.link_target = arena_text(
        &draft->pool, target.size > 0 ? (const char *)target.data : "", target.size, why);
    return row->entry.link_target != NULL;
}

/* Rows of one name keep the order in which they came. */
static int compare_row_pointers(const void *a, const void *b)
{
    const solid_entry *first = *(const solid_entry *const *)a;
    const solid_entry *second = *(const solid_entry *const *)b;
    const int order = compare_entry_names(&first->entry, &second->entry);
    return order != 0 ? order : (first > second) - (first < second);
}

static bool sort_rows(version_draft *draft, failure *why)
{
    const size_t count = draft->rows.count;
    const solid_entry **order = calloc(count, sizeof(solid_entry *));
    draft_rows sorted = {0};
    bool ok = (order != NULL || fail_memory(why)) && array_reserve(&sorted, count, why);
    for (size_t i = 0; ok && i < count; i++)
        order[i] = &draft->rows.items[i];
    if (ok)
        qsort(order, count, sizeof(solid_entry *), compare_row_pointers);
    for (size_t i = 0; ok && i < count; i++) {
        if (i + 1 == count || compare_entry_names(&order[i]->entry, &order[i + 1]->entry) != 0)
            sorted.items[sorted.count++] = *order[i];
    }
    free(order);
    array_free(&draft->rows);
    draft->rows = sorted;
    return ok;
}

/* Drops the rows without a name. Returns whether the rest are sorted, as is usual from the disk. */
static bool drop_unnamed(version_draft *draft)
{
    size_t kept = 0;
    bool is_sorted = true;
    FOR_EACH (row, &draft->rows) {
        if (row->entry.name == NULL)
            continue;
        is_sorted =
            is_sorted &&
            (kept == 0 || compare_entry_names(&draft->rows.items[kept - 1].entry, &row->entry) < 0);
        draft->rows.items[kept++] = *row;
    }
    draft->rows.count = kept;
    return is_sorted;
}

bool name_link_groups(solid_entry *rows, size_t count, failure *why)
{
    name_table first_rows = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < count; i++) {
        solid_entry *row = &rows[i];
        const char *group = row->link_group;
        if (group == NULL)
            continue;
        const uint32_t *found = name_table_find(&first_rows, group, strlen(group));
        row->link_group = NULL;
        if (found == NULL) {
            ok = name_table_set(&first_rows, group, strlen(group), i, why);
            continue;
        }
        solid_entry *first = &rows[*found];
        /* A file that changed between the readings of its names is two files in the archive. */
        if (first->content == row->content && first->entry.type == row->entry.type)
            row->link_group = first->link_group = first->entry.name;
    }
    name_table_free(&first_rows);
    return ok;
}

void summary_count_entry(version_summary *summary, const entry *counted)
{
    summary->files += counted->type == ENTRY_FILE;
    summary->size += counted->type == ENTRY_FILE ? counted->size : 0;
}

bool draft_finish(version_draft *draft, snapshot *version, version_summary *summary, failure *why)
{
    if ((!drop_unnamed(draft) && !sort_rows(draft, why)) ||
        !name_link_groups(draft->rows.items, draft->rows.count, why))
        return false;
    version->entries = draft->rows.items;
    summary->entries = version->count = draft->rows.count;
    FOR_EACH (row, &draft->rows)
        summary_count_entry(summary, &row->entry);
    return true;
}

void draft_free(version_draft *draft)
{
    array_free(&draft->rows);
    buffer_free(&draft->last_field);
    buffer_free(&draft->field);
    arena_free(&draft->pool);
}
