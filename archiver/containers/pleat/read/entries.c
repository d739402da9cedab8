#include "archiver/containers/pleat/read/entries.h"

#include "archiver/containers/pleat/read/preload.h"
#include "archiver/read/delivery.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>

static bool may_have_prefix(key_range keys, span prefix)
{
    const span start_of_first = {keys.first.data, min_size(keys.first.size, prefix.size)};
    return compare_keys(start_of_first, prefix) <= 0 &&
           (keys.limit.size == 0 || compare_keys(prefix, keys.limit) < 0);
}

static bool may_be_chosen(const selection *chosen, key_range keys)
{
    /* With a long list of names, the test would take longer than the page. */
    enum { MOST_PATTERNS = 256 };
    if (chosen->count == 0 || chosen->count > MOST_PATTERNS)
        return true;
    for (size_t i = 0; i < chosen->count; i++) {
        if (may_have_prefix(keys, pattern_prefix(&chosen->patterns[i])))
            return true;
    }
    return false;
}

static bool keep_range(solid_entry_list *entries, size_t first, key_range keys, failure *why)
{
    buffer key = {0};
    size_t kept = first;
    bool ok = true;
    for (size_t i = first; ok && i < entries->count; i++) {
        ok = key_of_entry(&key, &entries->items[i].entry, why);
        if (ok && key_is_in_range(span_of_buffer(&key), keys))
            entries->items[kept++] = entries->items[i];
    }
    entries->count = kept;
    buffer_free(&key);
    return ok;
}

static bool overlap(key_range a, key_range b)
{
    return (a.limit.size == 0 || compare_keys(b.first, a.limit) < 0) &&
           (b.limit.size == 0 || compare_keys(a.first, b.limit) < 0);
}

static bool load_range(solid_index *index, key_range keys, solid_entry_list *entries, failure *why)
{
    const size_t first = entries->count;
    const directory *listed = &index->directory;
    bool ok = true;
    for (size_t page = 0; ok && page < listed->entries.pages.count; page++) {
        if (overlap(keys, directory_keys(listed, page)))
            ok = solid_index_entries(index, listed, page, entries, why);
    }
    ok = ok && keep_range(entries, first, keys, why);
    entries->count = ok ? entries->count : first;
    return ok;
}

static void salvage_page(solid_reader *self, size_t page, report *log)
{
    key_range keys = directory_keys(&self->index->directory, page);
    const span first = keys.first;
    if (page == 0)
        keys.first.size = 0;
    failure why;
    solid_index *older = solid_index_older(self->index);
    while (older != NULL && !load_range(older, keys, &self->entries, &why))
        older = solid_index_older(older);
    char substitute[64] = "";
    if (older != NULL)
        snprintf(substitute, sizeof substitute, "; those of version %" PRIu64 " stand in for them",
                 older->commit.version);
    failure_set(&why, FAILURE_DAMAGED, "damaged: %" PRIu32 " entries from %.*s on are lost%s",
                self->index->directory.entries.pages.items[page].rows,
                (int)min_size(first.size, PATH_MAX), (const char *)first.data, substitute);
    report_problem(log, NULL, &why);
}

static bool load_page(solid_reader *self, size_t page, report *log, failure *why)
{
    if (solid_index_entries(self->index, &self->index->directory, page, &self->entries, why))
        return true;
    if (!failure_is_damage(why))
        return false;
    if (!self->file.salvages)
        return fail_with_remedy(why, why->kind, REMEDY_SALVAGE, "some of its names are lost: %s",
                                why->text);
    salvage_page(self, page, log);
    return true;
}

void drop_unchosen(solid_entry_list *entries, size_t first, selection *chosen)
{
    size_t kept = first;
    for (size_t i = first; i < entries->count; i++) {
        if (selection_takes(chosen, &entries->items[i].entry))
            entries->items[kept++] = entries->items[i];
    }
    entries->count = kept;
}

static bool has_unmatched_pattern(const selection *chosen)
{
    for (size_t i = 0; i < chosen->count; i++) {
        if (!chosen->patterns[i].has_matched)
            return true;
    }
    return false;
}

/* For a pattern that matches nothing, the selection suggests a name, which can be on any page. A
 * page that cannot be read only costs the suggestion. */
static void search_skipped_pages(solid_index *index, selection *chosen, solid_entry_list *entries)
{
    const directory *listed = &index->directory;
    failure ignored;
    for (size_t page = 0; page < listed->entries.pages.count; page++) {
        const size_t first = entries->count;
        if (!may_be_chosen(chosen, directory_keys(listed, page)) &&
            solid_index_entries(index, listed, page, entries, &ignored))
            drop_unchosen(entries, first, chosen);
    }
}

static bool may_hold_folder_above(const selection *chosen, key_range keys)
{
    bool may = key_is_in_range((span){(const uint8_t *)"./", 2}, keys);
    for (size_t i = 0; !may && i < chosen->count; i++) {
        const span prefix = pattern_prefix(&chosen->patterns[i]);
        for (size_t length = 1; !may && length <= prefix.size; length++)
            may = prefix.data[length - 1] == '/' &&
                  key_is_in_range((span){prefix.data, length}, keys);
    }
    return may;
}

/* Folders above the chosen entries can be on other pages. If lost, they get default modes. */
static bool show_folders_above(solid_index *index, selection *chosen, solid_entry_list *entries,
                               report *log, failure *why)
{
    const directory *listed = &index->directory;
    for (size_t page = 0; page < listed->entries.pages.count; page++) {
        const size_t first = entries->count;
        const key_range keys = directory_keys(listed, page);
        if (may_be_chosen(chosen, keys) || !may_hold_folder_above(chosen, keys))
            continue;
        if (solid_index_entries(index, listed, page, entries, why)) {
            drop_unchosen(entries, first, chosen);
            continue;
        }
        if (!failure_is_damage(why))
            return false;
        failure_prefix(why, "the modes of the folders above may be lost");
        report_problem(log, NULL, why);
    }
    return true;
}

/* Only the whole of a version is sure to need most of its tables. */
static void preload_pages(solid_reader *self, const selection *chosen)
{
    static const table_kind needed_tables[] = {TABLE_CONTENTS, TABLE_DIGESTS};
    const directory *listed = &self->index->directory;
    preload_list list = {0};
    for (size_t page = 0; page < listed->entries.pages.count; page++) {
        if (may_be_chosen(chosen, directory_keys(listed, page)))
            preload_add(&list, self->index, &listed->entries.pages.items[page]);
    }
    for (size_t i = 0; chosen->count == 0 && i < COUNT_OF(needed_tables); i++) {
        const page_list *table = &listed->tables[needed_tables[i]];
        if (table->rows / 2 > listed->entries.rows)
            break; /* most rows are those of other versions */
        FOR_EACH (page, &table->pages)
            preload_add(&list, self->index, page);
    }
    preload_run(&list, self);
}

bool load_chosen_entries(solid_reader *self, const unpack_settings *settings, failure *why)
{
    selection *chosen = settings->chosen;
    solid_entry_list *entries = &self->entries;
    const directory *listed = &self->index->directory;
    const bool previews = selection_needs_preview(chosen);
    entries->count = 0;
    preload_pages(self, chosen);
    for (size_t page = 0; page < listed->entries.pages.count; page++) {
        const size_t first = entries->count;
        if (!may_be_chosen(chosen, directory_keys(listed, page)))
            continue;
        if (!load_page(self, page, settings->log, why))
            return false;
        if (previews)
            continue;
        drop_unchosen(entries, first, chosen);
        if (!check_limits(settings, entries->count, 0, why))
            return false;
    }
    for (size_t i = 0; previews && i < entries->count; i++)
        selection_preview(chosen, &entries->items[i].entry);
    if (previews)
        drop_unchosen(entries, 0, chosen);
    if (chosen->folder_observer != NULL &&
        !show_folders_above(self->index, chosen, entries, settings->log, why))
        return false;
    if (has_unmatched_pattern(chosen))
        search_skipped_pages(self->index, chosen, entries);
    for (size_t i = 0; self->file.key != NULL && i < entries->count; i++)
        entries->items[i].entry.cipher = CIPHER_XCHACHA20;
    return check_limits(settings, entries->count, 0, why);
}

bool find_content(solid_index *index, solid_entry *row, const content_row **content, failure *why)
{
    entry *described = &row->entry;
    *content = NULL;
    if (row->content != NO_CONTENT &&
        (*content = solid_index_row(index, TABLE_CONTENTS, row->content, why)) == NULL)
        return false;
    const uint64_t size = *content != NULL ? (*content)->size : 0;
    if (described->type == ENTRY_FILE && !entry_is_sparse(described))
        described->size = size;
    return described->type != ENTRY_FILE || entry_data_size(described) == size ||
           fail_index(why, "a sparse file's map does not fit its content");
}
