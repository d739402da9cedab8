#include "formats/pleat/paging.h"

#include "formats/base/crc32.h"

enum { LEAST_USUAL_ROWS = 30 };

/* A fifth of the square root gives the smallest version where some tens of files change. */
static size_t usual_rows(size_t count)
{
    size_t rows = LEAST_USUAL_ROWS;
    while (25 * rows * rows < count)
        rows++;
    return rows;
}

size_t separator_length(const entry *before, const entry *first)
{
    const size_t common = min_size(before->name_length, first->name_length);
    size_t length = 0;
    while (length < common && before->name[length] == first->name[length])
        length++;
    /* A directory's key has one more byte than its name. */
    length += length == before->name_length && before->type == ENTRY_DIRECTORY &&
              first->name[length] == '/';
    return length + 1;
}

/* The cut with the least rank wins, since a short separator takes least room in the directory. Ties
 * go by the last component alone, so that copies of a folder are cut alike and compress together.
 */
static uint64_t rank_of_cut(const solid_entry *first)
{
    const char *slash = strrchr(first->entry.name, '/');
    const char *leaf = slash != NULL ? slash + 1 : first->entry.name;
    return (uint64_t)separator_length(&first[-1].entry, &first->entry) << 32 |
           crc32_update(0, (const uint8_t *)leaf, strlen(leaf));
}

static size_t next_length(const solid_entry *entries, size_t count, size_t usual)
{
    const size_t least = usual - usual / 3;
    const size_t most = usual + usual / 3;
    if (count <= most)
        return count;
    size_t best = count / 2;
    uint64_t best_rank = UINT64_MAX;
    for (size_t length = least; length <= min_size(most, count - least); length++) {
        const uint64_t rank = rank_of_cut(&entries[length]);
        best = rank <= best_rank ? length : best;
        best_rank = min_u64(rank, best_rank);
    }
    return best;
}

static bool cut_anew(page_plan *plan, const solid_entry *entries, size_t count, size_t usual,
                     failure *why)
{
    for (size_t at = 0, length; at < count; at += length) {
        length = next_length(entries + at, count - at, usual);
        if (!array_push(plan, (planned_page){.rows = length}, why))
            return false;
    }
    return true;
}

static bool page_has(const known_page *page, const solid_entry *entries, size_t count,
                     buffer *bytes, bool *is_same, failure *why)
{
    *is_same = false;
    if (count != page->rows)
        return true;
    if (!entry_page_compose(bytes, entries, count, why))
        return false;
    /* Any padding follows the last column. */
    *is_same =
        page->bytes.size >= bytes->size && memcmp(page->bytes.data, bytes->data, bytes->size) == 0;
    return true;
}

bool pages_have_entries(const known_pages *before, const solid_entry *entries, size_t count,
                        bool *are_same, failure *why)
{
    buffer bytes = {0};
    size_t at = 0;
    bool ok = true;
    *are_same = count > 0 || before->count == 0;
    for (size_t i = 0; ok && *are_same && i < before->count; at += before->items[i++].rows)
        ok = page_has(&before->items[i], entries + at, min_size(before->items[i].rows, count - at),
                      &bytes, are_same, why);
    *are_same &= at == count;
    buffer_free(&bytes);
    return ok;
}

bool plan_pages(const known_pages *before, const solid_entry *entries, size_t count,
                page_plan *plan, failure *why)
{
    if (count == 0)
        return true;
    const size_t usual = usual_rows(count);
    buffer bytes = {0};
    size_t planned = 0; /* counts the entries on the plan's pages */
    size_t start = 0;   /* the first entry in the range of `page` */
    bool ok = true;
    FOR_EACH (page, before) {
        const size_t end =
            page == array_last(before)
                ? count
                : PARTITION_POINT(i, start, count,
                                  compare_with_key(&entries[i].entry, page[1].first_key) < 0);
        /* What deletions have left of a page joins the next. A page of a writer that made far
         * longer ones is cut up once, so that later changes to it are cheap. */
        const bool may_stay =
            (start == planned || start - planned >= usual / 4) && page->rows <= 3 * usual;
        bool stays = false;
        ok = ok && (!may_stay || page_has(page, entries + start, end - start, &bytes, &stays, why));
        if (stays) {
            ok = cut_anew(plan, entries + planned, start - planned, usual, why) &&
                 array_push(plan, ((planned_page){page->rows, page}), why);
            planned = end;
        }
        start = end;
    }
    buffer_free(&bytes);
    return ok && cut_anew(plan, entries + planned, count - planned, usual, why);
}
