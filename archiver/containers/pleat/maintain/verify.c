#include "archiver/containers/pleat/maintain/verify.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Reports damage and goes on. Any other failure ends the run. */
static bool report_damage(report *log, uint64_t version, failure *why)
{
    if (!failure_is_damage(why))
        return false;
    char context[32];
    snprintf(context, sizeof context, "version %" PRIu64, version);
    if (version > 0)
        failure_prefix(why, context);
    report_problem(log, NULL, why);
    return true;
}

typedef struct history_search {
    solid_index *index;
    name_table seen_pages; /* by their extents */
    uint8_t *has_content;
    buffer rows;
    buffer *older;
} history_search;

/* Versions share most of their pages. */
static bool visit_page(history_search *self, extent where, bool *is_new, failure *why)
{
    *is_new = name_table_find(&self->seen_pages, (const char *)&where, sizeof where) == NULL;
    extent *key = *is_new ? budget_take(self->index->memory, 1, sizeof where, why) : NULL;
    if (key != NULL)
        *key = where;
    return !*is_new ||
           (key != NULL && name_table_set(&self->seen_pages, (char *)key, sizeof where, 0, why));
}

/* With a `version` of 0 the contents are only noted. */
static bool note_contents(history_search *self, const buffer *rows, uint32_t version, failure *why)
{
    const uint32_t contents = solid_index_table(self->index, TABLE_CONTENTS)->rows;
    for (size_t at = 0; at < rows->size; at += sizeof(solid_entry)) {
        const older_entry found = {*(const solid_entry *)(rows->data + at), version};
        const uint32_t content = found.row.content;
        if (content == NO_CONTENT || (content < contents && self->has_content[content]))
            continue;
        if (content < contents)
            self->has_content[content] = true;
        if (version > 0 && !buffer_append(self->older, &found, sizeof found, why))
            return false;
    }
    return true;
}

/* Each version lists the pages of the tables for itself, and --at reads those. */
static bool check_table_pages(history_search *self, const directory *listed, failure *why)
{
    for (size_t kind = 0; kind < COUNT_OF(listed->tables); kind++) {
        for (size_t i = 0; i < page_count(&listed->tables[kind]); i++) {
            const extent where = page_at(&listed->tables[kind], i)->where;
            if (solid_index_block_of(self->index, where, why) == NULL)
                return false;
        }
    }
    return true;
}

static bool search_version(history_search *self, const commit *version, failure *why)
{
    directory listed;
    bool ok = solid_index_directory(self->index, version, &listed, why) &&
              check_table_pages(self, &listed, why);
    const bool is_newest = version->version == self->index->commit.version;
    for (size_t page = 0; ok && page < page_count(&listed.entries); page++) {
        bool is_new;
        self->rows.size = 0;
        ok = visit_page(self, page_at(&listed.entries, page)->where, &is_new, why) &&
             (!is_new || is_newest ||
              (solid_index_entries(self->index, &listed, page, &self->rows, why) &&
               note_contents(self, &self->rows, (uint32_t)version->version, why)));
        /* The rows were needed only for the moment. */
        self->index->memory->used -= self->rows.size;
    }
    directory_free(&listed);
    return ok;
}

bool find_older_entries(solid_reader *self, buffer *older, report *log, failure *why)
{
    const size_t contents = solid_index_table(self->index, TABLE_CONTENTS)->rows;
    history_search search = {.index = self->index,
                             .has_content = budget_take(&self->memory, contents, 1, why),
                             .older = older};
    buffer commits = {0};
    bool ok = search.has_content != NULL && note_contents(&search, &self->entries, 0, why) &&
              (read_commits(self, 1, &commits, why) || report_damage(log, 0, why));
    for (size_t i = commits.size / sizeof(commit); ok && i-- > 0;) {
        const commit *version = (const commit *)commits.data + i;
        ok = version->version > self->index->commit.version ||
             search_version(&search, version, why) || report_damage(log, version->version, why);
    }
    free_commits(&commits);
    buffer_free(&search.rows);
    name_table_free(&search.seen_pages);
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
    buffer commits = {0};
    /* A commit that is lost was reported when its entries were looked for. */
    bool ok = (read_commits(self, 1, &commits, why) || why->kind == FAILURE_DAMAGED) &&
              (check_signature(file, why) || report_damage(log, 0, why)) &&
              (check_chunks(self->index, why) || report_damage(log, 0, why));
    uint64_t position = SOLID_SIGNATURE_SIZE;
    for (size_t at = 0; ok && at < commits.size; at += sizeof(commit)) {
        const commit *version = (const commit *)(commits.data + at);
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
