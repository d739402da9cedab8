/* Finds the versions in which the chosen entries appeared, changed or vanished.
 *
 * It goes from the newest version back, and compares each with the one before it. Only pages that
 * can have a chosen name are looked at, and of those only the ones that the two do not share. A
 * version shares pages with no other than the one before it, and a page lies in a block of the
 * version that wrote it. So all versions since that one have the page, and need not be read. Nor
 * need one whose commit lists its changes. */
#include "archiver/containers/pleat/calls.h"
#include "archiver/containers/pleat/read/entries.h"
#include "archiver/containers/pleat/read/entry_comparer.h"
#include "archiver/containers/pleat/read/page_reader.h"
#include "archiver/names/paths.h"
#include "formats/pleat/changes.h"

#include <inttypes.h>

/* One of the two versions that are being compared. */
typedef struct history_side {
    version_directory directory;
    ARRAY(size_t) pages;   /* those that can have a chosen name, in order */
    solid_entry_list rows; /* the chosen entries of the pages that the other side lacks */
} history_side;

typedef struct history_walk {
    selection *chosen;
    report *log;
    file_history *found;
    commit_list commits;
    solid_index newest; /* its tables have the rows of all versions */
    memory_budget tables;
    page_reader reader;
    history_side later;
    bool has_later; /* its directory is that of the version that the walk has reached */
    history_side earlier;
    memory_budget texts; /* of the two sides' rows */
    solid_entry_list probe;
    entry_comparer comparer;
} history_walk;

static bool has_prefix(span key, span prefix)
{
    return key.size >= prefix.size && compare_keys((span){key.data, prefix.size}, prefix) == 0;
}

/* The pages from `first` up to `end`. */
typedef struct page_run {
    size_t first;
    size_t end;
} page_run;

static page_run pages_with_prefix(const directory *listed, span prefix)
{
    const span *keys = listed->first_keys.items;
    const size_t count = listed->first_keys.count;
    const size_t after = PARTITION_POINT(i, 0, count, compare_keys(keys[i], prefix) <= 0);
    return (page_run){after - (after > 0),
                      PARTITION_POINT(i, after, count, has_prefix(keys[i], prefix))};
}

static int compare_numbers(const void *a, const void *b)
{
    return order_of(*(const size_t *)a, *(const size_t *)b);
}

static bool list_pages(const selection *chosen, history_side *side, failure *why)
{
    side->pages.count = 0;
    for (size_t i = 0; i < chosen->count; i++) {
        const page_run run =
            pages_with_prefix(&side->directory.listed, pattern_prefix(&chosen->patterns[i]));
        for (size_t page = run.first; page < run.end; page++) {
            if (!array_push(&side->pages, page, why))
                return false;
        }
    }
    if (chosen->count > 1 && side->pages.count > 1)
        qsort(side->pages.items, side->pages.count, sizeof(size_t), compare_numbers);
    return true;
}

/* A page that is shared may be listed under another key, but their two ranges overlap. */
static bool is_shared(const directory *listed, size_t page, const directory *other)
{
    const key_range keys = directory_keys(listed, page);
    const extent where = listed->entries.pages.items[page].where;
    const span *starts = other->first_keys.items;
    const size_t count = other->first_keys.count;
    for (size_t at = pages_with_prefix(other, keys.first).first;
         at < count && (keys.limit.size == 0 || compare_keys(starts[at], keys.limit) < 0); at++) {
        if (memcmp(&other->entries.pages.items[at].where, &where, sizeof where) == 0)
            return true;
    }
    return false;
}

static bool gather_rows(history_walk *self, history_side *side, const history_side *other,
                        failure *why)
{
    solid_entry_list *rows = &side->rows;
    rows->count = 0;
    FOR_EACH (page, &side->pages) {
        const size_t first = rows->count;
        if ((page > side->pages.items && page[-1] == *page) ||
            is_shared(&side->directory.listed, *page, &other->directory.listed))
            continue;
        if (!page_reader_entries(&self->reader, &side->directory.listed, *page, rows, &self->texts,
                                 why))
            return false;
        drop_unchosen(rows, first, self->chosen);
    }
    return true;
}

/* `version` is an index into the commits. */
static bool add_event(history_walk *self, history_change change, solid_entry *row, size_t version,
                      failure *why)
{
    if (!find_size(&self->comparer, row, why))
        return false;
    const entry *shown = &row->entry;
    history_event event = {.version = version, .change = change};
    event.entry =
        (entry){.name = arena_text(&self->found->pool, shown->name, shown->name_length, why),
                .name_length = shown->name_length,
                .type = shown->type,
                .size = shown->size,
                .has_mtime = shown->has_mtime,
                .mtime = shown->mtime};
    return event.entry.name != NULL &&
           budget_charge(&self->tables, 1, sizeof event + shown->name_length, why) &&
           array_push(&self->found->events, event, why);
}

static bool note_pair(history_walk *self, solid_entry *before, solid_entry *after, size_t version,
                      failure *why)
{
    entry_difference found;
    return find_size(&self->comparer, before, why) && find_size(&self->comparer, after, why) &&
           compare_entries(&self->comparer, before, after, &found, why) &&
           (found == DIFFERS_NOT ||
            add_event(self, found == DIFFERS_IN_CONTENT ? HISTORY_CHANGED : HISTORY_METADATA, after,
                      version, why));
}

/* From the last name to the first, since all events are reversed in the end. */
static bool note_changes(history_walk *self, size_t version, failure *why)
{
    solid_entry *before = self->earlier.rows.items;
    solid_entry *after = self->later.rows.items;
    for (size_t i = self->earlier.rows.count, k = self->later.rows.count; i + k > 0;) {
        const int order = i == 0   ? -1
                          : k == 0 ? 1
                                   : compare_entry_names(&before[i - 1].entry, &after[k - 1].entry);
        if (!(order > 0   ? add_event(self, HISTORY_REMOVED, &before[--i], version, why)
              : order < 0 ? add_event(self, HISTORY_ADDED, &after[--k], version, why)
                          : note_pair(self, &before[--i], &after[--k], version, why)))
            return false;
    }
    return true;
}

/* Whether all keys with the pattern's prefix lie between the first and the last entry of a page.
 * Beyond those, a version in between may have had a page of its own. */
static bool encloses(const solid_entry_list *rows, const pattern *sought)
{
    const span prefix = pattern_prefix(sought);
    const entry *last = &array_last(rows)->entry;
    const bool is_last_file = last->type != ENTRY_DIRECTORY && !sought->is_glob &&
                              sought->text.is_ascii && compare_with_key(last, prefix) == 0;
    return compare_with_key(&rows->items->entry, prefix) <= 0 &&
           (is_last_file ||
            (compare_with_key(last, prefix) > 0 && !has_prefix(span_of_name(last), prefix)));
}

/* The first version since which the later side's chosen entries are sure to be as they are. */
static size_t unchanged_since(history_walk *self, size_t version)
{
    const directory *listed = &self->later.directory.listed;
    const commit *commits = self->commits.items;
    size_t since = 0;
    failure ignored;
    for (size_t i = 0; since < version && i < self->chosen->count; i++) {
        const pattern *sought = &self->chosen->patterns[i];
        const page_run run = pages_with_prefix(listed, pattern_prefix(sought));
        if (run.end != run.first + 1)
            return version;
        const uint32_t block = listed->entries.pages.items[run.first].where.block;
        since = PARTITION_POINT(k, since, version, commits[k].block_table.rows <= block);
        self->probe.count = 0;
        if (since < version && !(page_reader_entries(&self->reader, listed, run.first, &self->probe,
                                                     &self->texts, &ignored) &&
                                 encloses(&self->probe, sought)))
            return version;
    }
    return since;
}

static void forget_texts(history_walk *self)
{
    arena_free(&self->texts.pool);
    self->texts.used = 0;
}

static bool note_listed_changes(history_walk *self, size_t version, failure *why)
{
    self->has_later = false;
    if (!changes_parse(&self->commits.items[version].features.changes, &self->earlier.rows,
                       &self->later.rows, &self->texts, why))
        return false;
    drop_unchosen(&self->earlier.rows, 0, self->chosen);
    drop_unchosen(&self->later.rows, 0, self->chosen);
    return note_changes(self, version, why);
}

/* Reads all of a version's pages that `other` lacks, so that none turns out lost later. */
static bool load_side(history_walk *self, size_t version, history_side *side,
                      const history_side *other, failure *why)
{
    return page_reader_directory(&self->reader, &self->commits.items[version], &side->directory,
                                 why) &&
           list_pages(self->chosen, side, why) && gather_rows(self, side, other, why);
}

/* Goes on only after damage. */
static bool leave_out(const history_walk *self, size_t version, failure *why)
{
    if (!failure_is_damage(why))
        return false;
    failure_reword(why, "version %" PRIu64 " is left out: %s", self->commits.items[version].version,
                   why->text);
    report_problem(self->log, NULL, why);
    return true;
}

/* Compares the last of the `left` versions with the newest readable one before it, or with nothing
 * if there is none. That one is then the last that is left, and the later side. */
static bool compare_with_earlier(history_walk *self, size_t *left, failure *why)
{
    const size_t version = --*left;
    for (; *left > 0 && !load_side(self, *left - 1, &self->earlier, &self->later, why); --*left) {
        if (!leave_out(self, *left - 1, why))
            return false;
    }
    if (*left == 0) {
        directory_free(&self->earlier.directory.listed);
        self->earlier.rows.count = 0;
    }
    const bool ok =
        gather_rows(self, &self->later, &self->earlier, why) && note_changes(self, version, why);
    const history_side spare = self->later;
    self->later = self->earlier;
    self->earlier = spare;
    return ok;
}

/* Deals with one or more of the `left` oldest versions, from the last of them back. */
static bool step_back(history_walk *self, size_t *left, failure *why)
{
    static const history_side nothing;
    const size_t version = *left - 1;
    if (version > 0 && self->commits.items[version].features.changes.size > 0)
        return note_listed_changes(self, --*left, why) || leave_out(self, version, why);
    if (!self->has_later && !load_side(self, version, &self->later, &nothing, why))
        return leave_out(self, --*left, why);
    self->has_later = true;
    *left = unchanged_since(self, version) + 1;
    return compare_with_earlier(self, left, why);
}

static bool walk(history_walk *self, failure *why)
{
    for (size_t left = self->commits.count; left > 0; forget_texts(self)) {
        if (!step_back(self, &left, why))
            return false;
    }
    return true;
}

/* In salvage, the tables of an older version serve as far as they reach. */
static bool open_tables(history_walk *self, solid_reader *reader, failure *why)
{
    solid_file *file = &reader->file;
    solid_index *index = &self->newest;
    commit newest;
    const bool is_open =
        find_commit(file, &(wanted_version){0}, &newest, why) &&
        solid_index_open(index, file, &newest, &reader->decoder.decoder, &self->tables, why);
    commit_free(&newest);
    if (!is_open)
        index = file->salvages && index->file != NULL && failure_is_damage(why)
                    ? solid_index_older(index)
                    : NULL;
    self->reader.index = self->comparer.index = index;
    return index != NULL;
}

static bool start(history_walk *self, solid_reader *reader, failure *why)
{
    solid_file *file = &reader->file;
    if (!read_commits(file, &self->commits, why)) {
        if (why->kind != FAILURE_DAMAGED)
            return false;
        report_problem(self->log, NULL, why);
    }
    bool ok = true;
    FOR_EACH (each, &self->commits)
        ok = ok && array_push(&self->found->versions, describe_version(each), why);
    return ok && open_tables(self, reader, why);
}

static void free_side(history_side *side)
{
    version_directory_free(&side->directory);
    array_free(&side->pages);
    array_free(&side->rows);
}

bool solid_history(archive_reader *base, selection *chosen, report *log, file_history *found,
                   failure *why)
{
    solid_reader *reader = (solid_reader *)base;
    history_walk self = {.chosen = chosen,
                         .log = log,
                         .found = found,
                         .tables = {.limit = reader->memory.limit},
                         .reader.decoder = &reader->decoder,

                         .texts = {.limit = reader->memory.limit}};
    report_ends(reader, log);
    const bool ok = start(&self, reader, why) && walk(&self, why);
    report_use_of_copy(reader, log);
    array_reverse(&found->events);
    free_side(&self.later);
    free_side(&self.earlier);
    page_reader_free(&self.reader);
    solid_index_close(&self.newest);
    free_commits(&self.commits);
    array_free(&self.probe);
    entry_comparer_free(&self.comparer);
    arena_free(&self.texts.pool);
    arena_free(&self.tables.pool);
    return ok;
}
