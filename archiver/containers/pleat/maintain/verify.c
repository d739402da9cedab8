#include "archiver/containers/pleat/maintain/verify.h"

#include <inttypes.h>
#include <stdlib.h>

/* Reports damage and goes on. Any other failure ends the run. */
static bool report_damage(report *log, uint64_t version, failure *why)
{
    if (!failure_is_damage(why))
        return false;
    if (version > 0)
        failure_reword(why, "version %" PRIu64 ": %s", version, why->text);
    report_problem(log, NULL, why);
    return true;
}

/* What is known of a content: nothing yet, that the newest version has it, or else 1 + the number
 * of its older entry. */
#define CONTENT_UNSEEN 0
#define CONTENT_IS_CURRENT UINT32_MAX

/* During the search, an older entry's `version` is the number of the latest page that has it. */
typedef struct history_search {
    solid_index *index;
    name_table page_numbers;       /* from a page's extent to its place in the next array */
    ARRAY(uint64_t) last_versions; /* for each page, the last version that has it */
    uint32_t *contents;
    solid_entry_list rows;
    older_entry_list *older;
} history_search;

/* Versions share most of their pages. A page that is new becomes the last of `last_versions`. */
static bool note_page(history_search *self, extent where, uint64_t version, bool *is_new,
                      failure *why)
{
    const uint32_t *known =
        name_table_find(&self->page_numbers, (const char *)&where, sizeof where);
    *is_new = known == NULL;
    if (known != NULL) {
        self->last_versions.items[*known] = version;
        return true;
    }
    extent *key = budget_take(self->index->memory, 1, sizeof where, why);
    if (key != NULL)
        *key = where;
    return key != NULL &&
           name_table_set(&self->page_numbers, (char *)key, sizeof where,
                          (uint32_t)self->last_versions.count, why) &&
           array_push(&self->last_versions, version, why);
}

/* NULL for a content that does not exist. */
static uint32_t *state_of(const history_search *self, uint32_t content)
{
    return content < solid_index_table(self->index, TABLE_CONTENTS)->rows ? &self->contents[content]
                                                                          : NULL;
}

/* Only what a check of the content needs outlives the version's own memory. */
static bool keep_entry(history_search *self, const solid_entry *row, failure *why)
{
    memory_budget *memory = self->index->memory;
    older_entry kept = {{.entry = row->entry, .content = row->content},
                        self->last_versions.count - 1};
    kept.row.entry.metadata = entry_is_sparse(&row->entry) ? row->entry.metadata : NULL;
    const entry bare = kept.row.entry;
    return budget_charge(memory, sizeof kept + bare.name_length, 1, why) &&
           budget_charge(memory, bare.metadata != NULL ? bare.metadata->region_count : 0,
                         sizeof(data_region), why) &&
           entry_copy(&kept.row.entry, &bare, &memory->pool, why) &&
           array_push(self->older, kept, why);
}

static bool note_older_row(history_search *self, const solid_entry *row, failure *why)
{
    uint32_t *state = state_of(self, row->content);
    if (row->content == NO_CONTENT || (state != NULL && *state == CONTENT_IS_CURRENT))
        return true;
    if (state != NULL && *state != CONTENT_UNSEEN) {
        older_entry *known = &self->older->items[*state - 1];
        if (strcmp(known->row.entry.name, row->entry.name) == 0)
            known->version = self->last_versions.count - 1;
        return true;
    }
    if (state != NULL)
        *state = (uint32_t)self->older->count + 1;
    return keep_entry(self, row, why);
}

static bool search_page(history_search *self, solid_index *version, size_t page, failure *why)
{
    self->rows.count = 0;
    bool ok = solid_index_entries(version, &version->directory, page, &self->rows, why);
    FOR_EACH (row, &self->rows)
        ok = ok && note_older_row(self, row, why);
    return ok;
}

/* Each version lists the pages of the tables for itself, and --at reads those. */
static bool check_table_pages(history_search *self, const directory *listed, failure *why)
{
    for (size_t kind = 0; kind < COUNT_OF(listed->tables); kind++) {
        for (size_t i = 0; i < listed->tables[kind].pages.count; i++) {
            const extent where = listed->tables[kind].pages.items[i].where;
            if (solid_index_block_of(self->index, where, why) == NULL)
                return false;
        }
    }
    return true;
}

/* Each version gets an index and memory of its own, which go when it has been searched. */
static bool search_version(history_search *self, commit *of, failure *why)
{
    solid_index *newest = self->index;
    memory_budget memory = {.limit = newest->memory->limit, .used = newest->memory->used};
    solid_index version;
    bool ok = solid_index_open(&version, newest->file, of, newest->decoder, &memory, why) &&
              check_table_pages(self, &version.directory, why);
    for (size_t page = 0; ok && page < version.directory.entries.pages.count; page++) {
        bool is_new;
        ok = note_page(self, version.directory.entries.pages.items[page].where,
                       version.commit.version, &is_new, why) &&
             (!is_new || search_page(self, &version, page, why));
    }
    solid_index_close(&version);
    arena_free(&memory.pool);
    return ok;
}

static bool note_newest_version(history_search *self, const solid_entry_list *rows, report *log,
                                failure *why)
{
    const page_list *pages = &self->index->directory.entries;
    bool is_new;
    FOR_EACH (row, rows) {
        uint32_t *state = state_of(self, row->content);
        if (state != NULL)
            *state = CONTENT_IS_CURRENT;
    }
    for (size_t page = 0; page < pages->pages.count; page++) {
        if (!note_page(self, pages->pages.items[page].where, self->index->commit.version, &is_new,
                       why))
            return false;
    }
    return check_table_pages(self, &self->index->directory, why) ||
           report_damage(log, self->index->commit.version, why);
}

/* From the oldest on, so that the pages which are new in a version lie in its own blocks. */
bool find_older_entries(solid_reader *self, older_entry_list *older, report *log, failure *why)
{
    const size_t contents = solid_index_table(self->index, TABLE_CONTENTS)->rows;
    history_search search = {.index = self->index,
                             .contents =
                                 budget_take(&self->memory, contents, sizeof(uint32_t), why),
                             .older = older};
    commit_list commits = {0};
    bool ok = search.contents != NULL && array_reserve(&search.last_versions, 1, why) &&
              note_newest_version(&search, &self->entries, log, why) &&
              (read_commits(&self->file, &commits, why) || report_damage(log, 0, why));
    for (size_t i = 0; ok && i < commits.count; i++) {
        commit *version = &commits.items[i];
        const uint64_t number = version->version;
        ok = number >= self->index->commit.version || search_version(&search, version, why) ||
             report_damage(log, number, why);
    }
    for (size_t i = 0; ok && i < older->count; i++)
        older->items[i].version = search.last_versions.items[older->items[i].version];
    free_commits(&commits);
    array_free(&search.rows);
    array_free(&search.last_versions);
    name_table_free(&search.page_numbers);
    return ok;
}

static bool check_records(solid_file *file, uint64_t position, uint64_t end, report *log,
                          failure *why)
{
    while (position < end) {
        record_header header;
        if (solid_file_check_record(file, position, &header, why)) {
            position += RECORD_HEADER_SIZE + header.length;
            continue;
        }
        if (!report_damage(log, 0, why))
            return false;
        /* After bytes that were cut out, every record is out of place, and one report will do. */
        found_record next = {.position = position};
        do
            scan_next(file->from, end, next.position + 1, &file->id, &next);
        while (next.position < end && next.header.offset != next.position);
        position = next.position;
    }
    return true;
}

static bool check_abandoned(solid_file *file, const commit *version, failure *why)
{
    uint8_t digest[DIGEST_SIZE];
    return digest_of_range(file->from, version->start, version->abandoned_size, digest, why) &&
           (memcmp(digest, version->abandoned_digest, DIGEST_SIZE) == 0 ||
            fail(why, FAILURE_DAMAGED,
                 "damaged: the unused bytes from %" PRIu64 " on fail their BLAKE2b check",
                 version->start));
}

static bool check_chunks(solid_index *index, failure *why)
{
    for (uint32_t row = 0; row < solid_index_table(index, TABLE_CHUNKS)->rows; row++) {
        const chunk_row *chunk = solid_index_row(index, TABLE_CHUNKS, row, why);
        if (chunk == NULL || solid_index_block_of(index, chunk->where, why) == NULL) {
            failure_prefix(why, "the table of chunks");
            return false;
        }
    }
    return true;
}

static bool check_signature(solid_file *file, failure *why)
{
    uint8_t head[SOLID_SIGNATURE_SIZE];
    return source_read(file->from, 0, head, sizeof head, why) &&
           (solid_has_signature((span){head, sizeof head}) ||
            fail(why, FAILURE_DAMAGED, "damaged: its first bytes are not the format's signature"));
}

bool verify_records(solid_reader *self, report *log, failure *why)
{
    solid_file *file = &self->file;
    commit_list commits = {0};
    /* A commit that is lost was reported when its entries were looked for. */
    bool ok = (read_commits(&self->file, &commits, why) || why->kind == FAILURE_DAMAGED) &&
              (check_signature(file, why) || report_damage(log, 0, why)) &&
              (check_chunks(self->index, why) || report_damage(log, 0, why));
    uint64_t position = SOLID_SIGNATURE_SIZE;
    for (size_t i = 0; ok && i < commits.count; i++) {
        const commit *version = &commits.items[i];
        if (version->abandoned_size == 0)
            continue;
        ok = check_records(file, position, min_u64(version->start, file->size), log, why) &&
             (check_abandoned(file, version, why) || report_damage(log, 0, why));
        position = version->start + version->abandoned_size;
    }
    ok = ok && check_records(file, position, min_u64(file->newest.end, file->size), log, why) &&
         (file->newest.end <= file->size || fail_truncated(why) || report_damage(log, 0, why));
    free_commits(&commits);
    return ok;
}
