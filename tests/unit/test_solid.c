/* The parts of .pleat that whole archives reach only at great size: fields at their limits, the
 * merging of pages over many versions, and the chunker. */
#include "archiver/containers/pleat/dedup/chunker.h"
#include "archiver/write/blocks/order.h"
#include "formats/pleat/index_builder.h"
#include "tests/unit/support.h"

#include <stdlib.h>

static const uint64_t edges[] = {0, 1, 127, 128, UINT32_MAX, INT64_MAX, 1ULL << 63, UINT64_MAX};

START_TEST(numbers_and_deltas_come_back)
{
    buffer bytes = {0};
    failure why;
    field_writer out = fields_into(&bytes, &why);
    write_number(&out, edges[_i]);
    for (size_t base = 0; base < COUNT_OF(edges); base++)
        write_delta(&out, edges[_i], edges[base]);
    field_reader from = fields_of(span_of_buffer(&bytes));
    ck_assert_uint_eq(read_number(&from), edges[_i]);
    for (size_t base = 0; base < COUNT_OF(edges); base++)
        ck_assert_uint_eq(read_delta(&from, edges[base]), edges[_i]);
    ck_assert(!from.is_broken && from.rest.size == 0);
    buffer_free(&bytes);
}
END_TEST

START_TEST(a_number_of_over_64_bits_or_without_an_end_is_refused)
{
    static const uint8_t large[] = {0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 2, 5};
    field_reader from = fields_of((span){large, _i == 0 ? sizeof large : 3});
    ck_assert_uint_eq(read_number(&from), 0);
    ck_assert(from.is_broken);
    ck_assert_uint_eq(read_number(&from), 0);
}
END_TEST

/* Adds rows as one version does, and returns how many it has to write. */
static uint32_t add_version(table_builder *table, uint32_t rows)
{
    static const uint8_t digest[DIGEST_SIZE];
    failure why;
    for (uint32_t i = 0; i < rows; i++)
        ck_assert(table_builder_add(table, digest, &why));
    table_builder_reopen(table, UINT64_MAX);
    const uint32_t written = table_builder_count(table) - table->list.rows;
    for (table_page page; (page = table_builder_next_page(table)).rows > 0;)
        ck_assert(page_list_add(&table->list, page, &why));
    return written;
}

START_TEST(many_versions_leave_few_pages_and_rewrite_little)
{
    enum { VERSIONS = 3000, LOG_OF_FULL_PAGE = 10 };
    table_builder table;
    failure why;
    uint64_t state = 1;
    uint64_t written = 0;
    ck_assert(table_builder_start(&table, TABLE_DIGESTS, NULL, &why));
    for (unsigned version = 0; version < VERSIONS; version++) {
        written += add_version(&table, _i == 0 ? 1 : test_random(&state) % 40);
        const uint32_t rows = table.list.rows;
        ck_assert_uint_le(table.list.pages.count, rows / table.full_page + LOG_OF_FULL_PAGE + 1);
    }
    ck_assert_uint_le(written, 2ULL * LOG_OF_FULL_PAGE * table.list.rows);
    for (uint32_t row = 0; row < table.list.rows; row += 7) {
        const table_page *page = &table.list.pages.items[page_list_find(&table.list, row)];
        ck_assert(page->first_row <= row && row < page->first_row + page->rows);
    }
    table_builder_free(&table);
}
END_TEST

static size_t cut_all(span data, size_t *ends)
{
    chunker cuts;
    chunker_start(&cuts);
    size_t count = 0;
    for (size_t at = 0; at < data.size; ends[count++] = at) {
        const size_t length = chunker_cut(&cuts, (span){data.data + at, data.size - at});
        at += length;
        ck_assert(length <= CHUNK_MAX && (length >= CHUNK_MIN || at == data.size));
    }
    return count;
}

START_TEST(cuts_follow_the_content)
{
    enum { SIZE = 4 << 20, DROPPED = 1000 };
    size_t whole[SIZE / CHUNK_MIN + 1];
    size_t shifted[SIZE / CHUNK_MIN + 1];
    const test_bytes data = test_sample(SAMPLE_RANDOM, SIZE, 1);
    const size_t count = cut_all((span){data.data, SIZE}, whole);
    const size_t other = cut_all((span){data.data + DROPPED, SIZE - DROPPED}, shifted);
    ck_assert(count > SIZE / (2 * CHUNK_USUAL) && count < SIZE / (CHUNK_USUAL / 2));
    for (size_t back = 1; back + 3 < count; back++)
        ck_assert_uint_eq(whole[count - back], shifted[other - back] + DROPPED);
    free(data.data);
}
END_TEST

START_TEST(a_version_of_a_file_follows_the_first_but_a_namesake_does_not)
{
    static const disk_file files[] = {
        {.name = "new/lib/a.c", .size = 100, .mode = S_IFREG},
        {.name = "new/lib/b.c", .size = 100, .mode = S_IFREG},
        {.name = "new/main.c", .size = 9000, .mode = S_IFREG},
        {.name = "old/lib/a.c", .size = 90, .mode = S_IFREG},
        {.name = "old/lib/b.c", .size = 9, .mode = S_IFREG},
        {.name = "old/main.c", .size = 9001, .mode = S_IFREG},
        {.name = "tool/main.c", .size = 5000, .mode = S_IFREG},
    };
    static const uint32_t expected[] = {0, 3, 1, 2, 5, 4, 6};
    ordered_file order[COUNT_OF(files)];
    for (uint32_t i = 0; i < COUNT_OF(files); i++)
        order[i] = (ordered_file){.file = &files[i], .position = i};
    ck_assert(order_for_blocks(order, COUNT_OF(files), &(failure){0}));
    for (size_t i = 0; i < COUNT_OF(files); i++)
        ck_assert_uint_eq(order[i].position, expected[i]);
}
END_TEST

START_TEST(merged_runs_give_no_entry_a_later_time_than_its_own)
{
    enum { ENTRIES = 5000, LONG_RUN = 3000 };
    int64_t times[ENTRIES];
    checked_runs all = {0};
    for (int64_t i = 0; i < ENTRIES; i++) {
        times[i] = i < LONG_RUN ? 1000 : i / 7 * 37 % 101;
        checked_runs_add(&all, times[i]);
    }
    size_t at = 0;
    for (const checked_run *run = all.runs; run < all.runs + all.count; run++) {
        for (uint64_t i = 0; i < run->entries; i++)
            ck_assert(at < ENTRIES && run->time <= times[at++]);
    }
    ck_assert_uint_eq(at, ENTRIES);
    ck_assert_int_eq(all.runs->time, 1000);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("solid");
    tcase_add_loop_test(tests, numbers_and_deltas_come_back, 0, COUNT_OF(edges));
    tcase_add_loop_test(tests, a_number_of_over_64_bits_or_without_an_end_is_refused, 0, 2);
    tcase_add_loop_test(tests, many_versions_leave_few_pages_and_rewrite_little, 0, 2);
    tcase_add_test(tests, cuts_follow_the_content);
    tcase_add_test(tests, merged_runs_give_no_entry_a_later_time_than_its_own);
    tcase_add_test(tests, a_version_of_a_file_follows_the_first_but_a_namesake_does_not);
    return test_main("solid", tests);
}
