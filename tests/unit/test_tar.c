/* The edges of tar's fields, and where members lie. Whole archives are tested through the program.
 */
#include "formats/base/span_text.h"
#include "formats/tar/pax.h"
#include "formats/tar/reader.h"
#include "formats/tar/writer.h"
#include "tests/unit/support.h"

static const struct {
    const char field[13];
    bool is_valid;
    int64_t value;
} numbers[] = {
    {"00000000017", true, 15},
    {"     17 ", true, 15},
    {"777777777777", true, (INT64_C(1) << 36) - 1},
    {"", true, 0},
    {"-0000000017", true, -15},
    {"\x80\0\0\0\0\0\0\2\0\0\0\0", true, INT64_C(1) << 33},
    {"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFE", true, -2},
    {"\x80\0\0\0\x7F\xFF\xFF\xFF\xFF\xFF\xFF\xFF", true, INT64_MAX},
    {"\x80\0\0\0\x80\0\0\0\0\0\0\0", false, 0},
    {"00000000018", false, 1},
};

START_TEST(numbers_are_read_and_written)
{
    tar_header header = {0};
    int64_t value;
    memcpy(header.bytes + TAR_SIZE.offset, numbers[_i].field, TAR_SIZE.size);
    ck_assert_int_eq(tar_header_number(&header, TAR_SIZE, &value), numbers[_i].is_valid);
    ck_assert_int_eq(value, numbers[_i].value);

    const bool is_octal = tar_header_put_number(&header, TAR_MTIME, value);
    ck_assert_int_eq(is_octal, value >= 0 && value < INT64_C(1) << 33);
    ck_assert(tar_header_number(&header, TAR_MTIME, &value));
    ck_assert_int_eq(value, numbers[_i].value);
}
END_TEST

static const struct {
    const char *text;
    int64_t seconds;
    uint32_t nanoseconds;
} times[] = {{"0", 0, 0},     {"1700000000", 1700000000, 0}, {"10.000000001", 10, 1},
             {"-10", -10, 0}, {"-1.25", -2, 750000000},      {"-0.5", -1, 500000000}};

START_TEST(times_are_read_and_written)
{
    buffer records = {0};
    failure why;
    pax_values values;
    ck_assert(pax_append_mtime(&records, times[_i].seconds, times[_i].nanoseconds, &why));
    ck_assert(pax_parse((span){records.data, records.size}, &values));
    ck_assert(span_is(values.of[PAX_MTIME], times[_i].text));
    int64_t seconds;
    uint32_t nanoseconds;
    ck_assert(pax_parse_time(values.of[PAX_MTIME], &seconds, &nanoseconds));
    ck_assert_int_eq(seconds, times[_i].seconds);
    ck_assert_uint_eq(nanoseconds, times[_i].nanoseconds);
    buffer_free(&records);
}
END_TEST

START_TEST(a_record_counts_the_digits_of_its_own_length)
{
    static const uint8_t value[1100];
    buffer records = {0};
    failure why;
    for (size_t size = 0; size < sizeof value; size++) {
        records.size = 0;
        ck_assert(pax_append_record(&records, span_of_text("k"), (span){value, size}, &why));
        span rest = {records.data, records.size};
        pax_record record;
        ck_assert(pax_take_record(&rest, &record) && rest.size == 0 && record.value.size == size);
    }
    buffer_free(&records);
}
END_TEST

START_TEST(malformed_records_are_refused)
{
    static const char *const bodies[] = {
        "5 a=b\n", "7 a=b\n", "6 abc\n", "6 =bc\n",
        "6a=bc\n", "0 a=b\n", "2 \n",    "99999999999999999999 a=b\n"};
    pax_values values;
    ck_assert(pax_parse(span_of_text("6 a=b\n"), &values));
    for (size_t i = 0; i < COUNT_OF(bodies); i++)
        ck_assert_msg(!pax_parse(span_of_text(bodies[i]), &values), "%s", bodies[i]);
}
END_TEST

static size_t header_blocks(entry described)
{
    buffer header = {0};
    failure why;
    ck_assert(tar_compose_header(&header, &described, &why));
    const size_t count = header.size / TAR_BLOCK_SIZE;
    buffer_free(&header);
    return count;
}

enum { USTAR_ALONE = 1, WITH_PAX = 3 };

static size_t blocks_for_name(size_t folder_length, size_t file_length)
{
    char name[300] = "";
    memset(name, 'n', folder_length + (folder_length > 0) + file_length);
    if (folder_length > 0)
        name[folder_length] = '/';
    return header_blocks(entry_named(name));
}

START_TEST(pax_begins_where_ustar_ends)
{
    ck_assert_uint_eq(blocks_for_name(0, 100), USTAR_ALONE);
    ck_assert_uint_eq(blocks_for_name(0, 101), WITH_PAX);
    ck_assert_uint_eq(blocks_for_name(155, 100), USTAR_ALONE);
    ck_assert_uint_eq(blocks_for_name(156, 1), WITH_PAX);
    ck_assert_uint_eq(blocks_for_name(1, 101), WITH_PAX);
    for (unsigned over = 0; over <= 1; over++) {
        const size_t expected = over ? WITH_PAX : USTAR_ALONE;
        const metadata owner = {.has_owner = true, .user_id = 07777777 + over};
        entry large = entry_named("f");
        entry late = large;
        entry owned = large;
        large.size = UINT64_C(077777777777) + over;
        late.mtime = INT64_C(077777777777) + over;
        late.mtime_nanoseconds = 1;
        owned.metadata = &owner;
        ck_assert_uint_eq(header_blocks(large), expected);
        ck_assert_uint_eq(header_blocks(late), expected);
        ck_assert_uint_eq(header_blocks(owned), expected);
    }
}
END_TEST

START_TEST(the_end_is_a_marker_and_a_whole_record)
{
    for (uint64_t size = 0; size < 3 * (uint64_t)TAR_RECORD_SIZE; size += TAR_BLOCK_SIZE) {
        const size_t end = tar_end_size(size);
        ck_assert(end >= TAR_MARKER_SIZE &&
                  end <= TAR_RECORD_SIZE + TAR_MARKER_SIZE - TAR_BLOCK_SIZE);
        ck_assert_uint_eq((size + end) % TAR_RECORD_SIZE, 0);
    }
}
END_TEST

/* Some headers, and then zeros without end. */
typedef struct endless_source {
    source source;
    buffer head;
} endless_source;

static bool read_endless(source *self, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                         failure *why)
{
    (void)why;
    const buffer *head = &((endless_source *)self)->head;
    memset(to, 0, size);
    if (offset < head->size)
        memcpy(to, head->data + offset, min_size(size, head->size - offset));
    *got = size;
    return true;
}

START_TEST(a_file_of_over_8_gib_keeps_its_size)
{
    const data_region region = {4096, (UINT64_C(9) << 30) + 1};
    const metadata holes = {.is_sparse = _i == 1, .regions = &region, .region_count = 1};
    entry huge = entry_named("huge");
    huge.size = _i == 1 ? UINT64_C(1) << 40 : region.size;
    huge.metadata = &holes;
    endless_source bytes = {{read_endless}, {0}};
    failure why;
    ck_assert(tar_compose_header(&bytes.head, &huge, &why));

    input in = {0};
    input_reset(&in, &bytes.source);
    tar_reader *reader = tar_open(&(tar_source){.in = &in, .size = INT64_MAX}, &why);
    const tar_member *member;
    ck_assert(tar_next(reader, &member, &why));
    ck_assert_str_eq(member->entry.name, "huge");
    ck_assert_uint_eq(member->entry.size, huge.size);
    ck_assert_uint_eq(member->start, 0);
    ck_assert_uint_eq(member->data_start, bytes.head.size);
    ck_assert_uint_eq(member->end, bytes.head.size + region.size + TAR_BLOCK_SIZE - 1);
    tar_close(reader);
    input_free(&in);
    buffer_free(&bytes.head);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("tar");
    tcase_add_loop_test(tests, numbers_are_read_and_written, 0, COUNT_OF(numbers));
    tcase_add_loop_test(tests, times_are_read_and_written, 0, COUNT_OF(times));
    tcase_add_test(tests, a_record_counts_the_digits_of_its_own_length);
    tcase_add_test(tests, malformed_records_are_refused);
    tcase_add_test(tests, pax_begins_where_ustar_ends);
    tcase_add_test(tests, the_end_is_a_marker_and_a_whole_record);
    tcase_add_loop_test(tests, a_file_of_over_8_gib_keeps_its_size, 0, 2);
    return test_main("tar", tests);
}
