#include "archiver/containers/pleat/read/entry_comparer.h"

#include "archiver/containers/pleat/read/entries.h"
#include "formats/pleat/metadata_field.h"

bool find_size(const entry_comparer *self, solid_entry *row, failure *why)
{
    const content_row *content;
    if (find_content(self->index, row, &content, why))
        return true;
    row->entry.size = SIZE_UNKNOWN;
    return failure_is_damage(why);
}

static bool have_same_holes(const entry *a, const entry *b)
{
    if (!entry_is_sparse(a) || !entry_is_sparse(b))
        return entry_is_sparse(a) == entry_is_sparse(b);
    const size_t count = a->metadata->region_count;
    return count == b->metadata->region_count &&
           (count == 0 ||
            memcmp(a->metadata->regions, b->metadata->regions, count * sizeof(data_region)) == 0);
}

/* Content that was found damaged is stored again, and then has two rows. */
static bool have_same_digest(entry_comparer *self, uint32_t a, uint32_t b)
{
    failure ignored;
    const uint8_t *first = solid_index_row(self->index, TABLE_DIGESTS, a, &ignored);
    const uint8_t *second = solid_index_row(self->index, TABLE_DIGESTS, b, &ignored);
    return first != NULL && second != NULL && memcmp(first, second, DIGEST_SIZE) == 0;
}

static bool have_same_content(entry_comparer *self, const solid_entry *a, const solid_entry *b)
{
    if (a->entry.type != b->entry.type || a->entry.size != b->entry.size)
        return false;
    if (a->entry.type == ENTRY_SYMLINK)
        return strcmp(a->entry.link_target, b->entry.link_target) == 0;
    return have_same_holes(&a->entry, &b->entry) &&
           (a->content == b->content || have_same_digest(self, a->content, b->content));
}

/* A folder's time only echoes what happens in it. */
static bool compare_metadata(entry_comparer *self, const solid_entry *a, const solid_entry *b,
                             bool *is_same, failure *why)
{
    if (!metadata_field_compose(&self->fields[0], &a->entry, why) ||
        !metadata_field_compose(&self->fields[1], &b->entry, why))
        return false;
    *is_same = a->entry.mode == b->entry.mode &&
               (a->link_group == NULL) == (b->link_group == NULL) &&
               (a->entry.type == ENTRY_DIRECTORY ||
                (a->entry.mtime == b->entry.mtime &&
                 a->entry.mtime_nanoseconds == b->entry.mtime_nanoseconds)) &&
               spans_equal(span_of_buffer(&self->fields[0]), span_of_buffer(&self->fields[1]));
    return true;
}

bool compare_entries(entry_comparer *self, const solid_entry *a, const solid_entry *b,
                     entry_difference *found, failure *why)
{
    bool is_same = false;
    *found = DIFFERS_IN_CONTENT;
    if (!have_same_content(self, a, b))
        return true;
    const bool ok = compare_metadata(self, a, b, &is_same, why);
    *found = is_same ? DIFFERS_NOT : DIFFERS_IN_METADATA;
    return ok;
}

void entry_comparer_free(entry_comparer *self)
{
    buffer_free(&self->fields[0]);
    buffer_free(&self->fields[1]);
}
