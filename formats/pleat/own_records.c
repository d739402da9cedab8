#include "formats/pleat/own_records.h"

static bool add_if_own(solid_file *file, const commit *version, record_type type, uint64_t number,
                       const record_place *place, own_record_list *records, failure *why)
{
    const own_record record = {solid_file_expect(file, type, number, place), *place};
    return place->offset < version->start || array_push(records, record, why);
}

static bool add_page(solid_file *file, const commit *version, const table_page *page,
                     own_record_list *records, failure *why)
{
    buffer payload = {0};
    arena pool = {0};
    block_row *rows = arena_take(&pool, page->rows * sizeof *rows, why);
    bool ok =
        rows != NULL &&
        solid_file_read(file, RECORD_BLOCK_TABLE, page->first_row, &page->place, &payload, why) &&
        block_table_parse(span_of_buffer(&payload), rows, page->rows, &pool, why) &&
        add_if_own(file, version, RECORD_BLOCK_TABLE, page->first_row, &page->place, records, why);
    for (uint32_t i = 0; ok && i < page->rows; i++)
        ok = add_if_own(file, version, RECORD_BLOCK, page->first_row + i, &rows[i].place, records,
                        why);
    buffer_free(&payload);
    arena_free(&pool);
    return ok;
}

/* The row of a new block is always on a new page. */
bool own_records_list(solid_file *file, const commit *version, own_record_list *records,
                      failure *why)
{
    FOR_EACH (page, &version->block_table.pages) {
        if (page->place.offset >= version->start && !add_page(file, version, page, records, why))
            return false;
    }
    return true;
}

static bool has_sound_copy(solid_file *file, const own_record *record, failure *why)
{
    const record_place *place = &record->place;
    return record_check_payload(file->from, file->size, place->offset, &record->header, why) ||
           (place->copy_offset != 0 && failure_is_damage(why) &&
            record_check_payload(file->from, file->size, place->copy_offset, &record->header, why));
}

static bool has_block_after(const solid_file *file, uint64_t offset)
{
    for (size_t i = file->found.count; i-- > 0 && file->found.items[i].position > offset;) {
        const found_record *record = &file->found.items[i];
        if (record->header.type == RECORD_BLOCK && record->header.offset == record->position)
            return true;
    }
    return false;
}

/* Without parity, a version ends in the second copies of its index and in its commit. The file must
 * reach the first of those copies, with bytes of this version and not of a later update. */
bool own_records_check(solid_file *file, const commit *version, failure *why)
{
    own_record_list listed = {0};
    bool ok = own_records_list(file, version, &listed, why);
    uint64_t needed_size = version->place.offset;
    uint64_t total_size = 0;
    uint64_t last_offset = 0;
    FOR_EACH (each, &listed) {
        if (each->place.copy_offset != 0 && version->features.recovery_percent == 0)
            needed_size = min_u64(needed_size, each->place.offset);
        last_offset = max_u64(last_offset, each->place.offset);
        total_size += min_u64(each->place.length, file->size);
    }
    /* Records that overlap would have the same bytes hashed again and again. */
    ok =
        ok && (total_size <= file->size || fail_index(why, "its blocks overlap")) &&
        ((needed_size <= file->size && !has_block_after(file, last_offset)) || fail_truncated(why));
    FOR_EACH (each, &listed)
        ok = ok && has_sound_copy(file, each, why);
    array_free(&listed);
    return ok;
}
