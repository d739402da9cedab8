/* Keys, seals and signatures against the vectors of docs/pleat-format.md, and the geometry of
 * parity. Whole archives are tested through the program. */
#include "formats/base/crc32.h"
#include "formats/keys/key_text.h"
#include "formats/parity/group.h"
#include "formats/pleat/key_slots.h"
#include "formats/pleat/signature.h"
#include "tests/unit/support.h"

#include <sodium.h>

#define RECIPIENT "age1uuttqy8xe7vkjaqrawq30thstq5jae4nf4dyzj4kjdznt42pqczsfc88kq"
#define IDENTITY "AGE-SECRET-KEY-1WJ2NESS842AVD5SETCY6ZTVV8Q4WR84U84F6RHFPYVGXVT0ADCRQM2KHDS"

static span text(const char *chars)
{
    return (span){(const uint8_t *)chars, strlen(chars)};
}

static void assert_hex(const uint8_t *bytes, size_t size, const char *expected)
{
    char found[256];
    ck_assert_str_eq(sodium_bin2hex(found, sizeof found, bytes, size), expected);
}

static void count_up(uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)i;
}

static archive_key example_key(void)
{
    archive_key key;
    count_up(key.master, sizeof key.master);
    archive_key_derive(&key);
    return key;
}

START_TEST(subkeys_are_those_of_the_format_page)
{
    const archive_key key = example_key();
    assert_hex(key.for_records, SUBKEY_SIZE,
               "d174ecf451ada7f79f7f8d260e73183f559e4de8ab1372c748f6c362ef50d07b");
    assert_hex(key.for_recipients, SUBKEY_SIZE,
               "a921482a07378fd79c62d927637af82d65c5abf9515542079a4340b86bf97913");
}
END_TEST

START_TEST(a_password_slot_is_that_of_the_format_page)
{
    uint8_t slots[5 + 16 + 24 + 48] = {1, 1, 2 + 16 + 24 + 48, 3, 64};
    count_up(slots + 5, 16);
    count_up(slots + 21, 24);
    const char *wrapped = "fc10d53b8e49fec6e5f65a919d31e40654db8325c290939f91b91bf932d1c51fc7b6ae9b"
                          "3298273a6c71ce85191ba979";
    ck_assert_int_eq(sodium_hex2bin(slots + 45, 48, wrapped, strlen(wrapped), NULL, NULL, NULL), 0);
    const span payload = {slots, sizeof slots};
    archive_key key;
    failure why;
    ck_assert(key_slots_open_by_password(payload, text("password"), &key, &why));
    const archive_key expected = example_key();
    ck_assert_mem_eq(key.master, expected.master, MASTER_KEY_SIZE);
    ck_assert(!key_slots_open_by_password(payload, text("Password"), &key, &why));
    ck_assert_int_eq(why.kind, FAILURE_PASSWORD);
    slot_counts counts;
    for (size_t size = 0; size < sizeof slots; size++)
        ck_assert(!key_slots_count((span){slots, size}, &counts, &why));
}
END_TEST

START_TEST(an_identity_opens_only_its_own_slot)
{
    age_identity identity;
    age_recipient recipient;
    failure why;
    ck_assert(age_parse_identity(text(IDENTITY), &identity, &why));
    ck_assert(age_parse_recipient(text(RECIPIENT), &recipient, &why));
    ck_assert_mem_eq(identity.recipient.public_key, recipient.public_key, AGE_KEY_SIZE);
    const archive_key key = example_key();
    archive_key opened;
    buffer slots = {0};
    ck_assert(key_slots_draft(
        &slots, &key, &(key_holders){.recipients = &recipient, .recipient_count = 1}, &why));
    assert_hex(slots.data + 4 + 80, 16, "6db3978dd6c4ae51e2da2615322354c3");
    ck_assert(key_slots_open_by_identity(span_of_buffer(&slots), &identity, &opened));
    ck_assert_mem_eq(&opened, &key, sizeof key);
    recipient_list named = {0};
    ck_assert(key_slots_list_recipients(span_of_buffer(&slots), &key, &named, &why));
    ck_assert_uint_eq(named.count, 1);
    ck_assert_mem_eq(named.items, &recipient, sizeof recipient);
    array_free(&named);
    identity.secret_key[5] ^= 1;
    ck_assert(!key_slots_open_by_identity(span_of_buffer(&slots), &identity, &opened));
    buffer_free(&slots);
}
END_TEST

START_TEST(every_typo_in_a_recipient_is_caught)
{
    char typed[] = RECIPIENT;
    age_recipient recipient;
    failure why;
    for (size_t i = 0; i < strlen(RECIPIENT); i++) {
        typed[i] = typed[i] == 'q' ? 'p' : 'q';
        ck_assert(!age_parse_recipient(text(typed), &recipient, &why));
        ck_assert(!age_parse_recipient((span){(const uint8_t *)RECIPIENT, i}, &recipient, &why));
        typed[i] = RECIPIENT[i];
    }
}
END_TEST

START_TEST(a_seal_binds_the_header)
{
    const archive_key key = example_key();
    buffer sealed = {0};
    record_header header;
    failure why;
    ck_assert(buffer_append(&sealed, "secret", 6, &why));
    ck_assert(record_seal(&key, &(archive_id){{7}}, RECORD_BLOCK, 3, &sealed, &header, &why));
    record_header changed[] = {header, header, header, header, header};
    changed[0].number++;
    changed[1].id.bytes[15]++;
    changed[2].type = RECORD_COMMIT;
    changed[3].flags = 0;
    for (size_t i = 0; i < COUNT_OF(changed); i++) {
        buffer copy = {0};
        const bool is_unchanged = i == COUNT_OF(changed) - 1;
        ck_assert(buffer_append(&copy, sealed.data, sealed.size, &why));
        ck_assert(record_unseal(&key, &changed[i], &copy, &why) == is_unchanged);
        ck_assert((memcmp(copy.data, "secret", 7) == 0) == is_unchanged);
        buffer_free(&copy);
    }
    buffer_free(&sealed);
}
END_TEST

START_TEST(padding_is_that_of_the_format_page)
{
    static const uint64_t sizes[][2] = {
        {1, 512}, {512, 512}, {513, 1024}, {65537, 66560}, {1000000, 1007616}};
    const archive_key key = example_key();
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        ck_assert_uint_eq(sealed_size(&key, sizes[i][0]), sizes[i][1] + 40);
}
END_TEST

START_TEST(a_signature_is_that_of_the_format_page)
{
    uint8_t seed_and_hash[DIGEST_SIZE];
    uint8_t signature[COMMIT_SIGNATURE_SIZE];
    signing_key key;
    count_up(seed_and_hash, DIGEST_SIZE);
    crypto_sign_seed_keypair(key.signer.public_key, key.secret_key, seed_and_hash);
    signature_make(&key, seed_and_hash, signature);
    assert_hex(signature, sizeof signature,
               "5d1de8b7604c5435c4a38393e89cc1d53ab9149f6e9260ec5a059dbb0e4d7f951d3f5151b4d60907927"
               "926bcdc0fe25972db54ab0f1c16832eafb519dd81800b");
    ck_assert(signature_is_valid(&key.signer, seed_and_hash, (span){signature, sizeof signature}));
    ck_assert(!signature_is_valid(&key.signer, seed_and_hash, (span){signature, 63}));
    seed_and_hash[0]++;
    ck_assert(!signature_is_valid(&key.signer, seed_and_hash, (span){signature, sizeof signature}));
}
END_TEST

START_TEST(lines_are_counted_whatever_ends_them)
{
    key_lines lines = {.rest = text("# note\r\n\r\n \xC2\xA0one\t\rtwo\n ")};
    span line;
    ck_assert(key_lines_next(&lines, &line) && lines.number == 3 && line.size == 3);
    ck_assert(key_lines_next(&lines, &line) && lines.number == 4 && text_begins(line, "two"));
    ck_assert(!key_lines_next(&lines, &line));
}
END_TEST

/* The loop's number is the percentage. */
START_TEST(a_reader_accepts_every_group_that_is_planned)
{
    static const uint64_t sizes[] = {300, 4096, 500000, 983040, 256000000, UINT64_C(1) << 44};
    static const uint8_t zeros[SHARD_SIZE];
    uint8_t record[MAX_PARITY_RECORD];
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const parity_group planned =
            parity_plan(&(archive_id){{1}}, 5000, 5000 + sizes[i], 300, (unsigned)_i);
        const unsigned row = planned.rows - 1;
        const uint64_t last = parity_record_offset(&planned, row, planned.stripes - 1);
        const span bytes = {record, parity_record_size(&planned, row)};
        parity_group parsed;
        parity_compose_record(record, &planned, row, planned.stripes - 1, zeros, zeros);
        ck_assert(parity_parse_record(bytes, last, &parsed));
        ck_assert(!parity_parse_record(bytes, last + 1, &parsed));
        ck_assert_uint_eq(parsed.tail_start, last + bytes.size);
        ck_assert_uint_ge(100 * parsed.rows, (unsigned)_i * parsed.columns);
    }
}
END_TEST

int main(void)
{
    if (sodium_init() < 0)
        return 1;
    crc32_setup(0);
    TCase *tests = tcase_create("protection");
    tcase_add_test(tests, subkeys_are_those_of_the_format_page);
    tcase_add_test(tests, a_password_slot_is_that_of_the_format_page);
    tcase_add_test(tests, an_identity_opens_only_its_own_slot);
    tcase_add_test(tests, every_typo_in_a_recipient_is_caught);
    tcase_add_test(tests, a_seal_binds_the_header);
    tcase_add_test(tests, padding_is_that_of_the_format_page);
    tcase_add_test(tests, a_signature_is_that_of_the_format_page);
    tcase_add_test(tests, lines_are_counted_whatever_ends_them);
    tcase_add_loop_test(tests, a_reader_accepts_every_group_that_is_planned, 1, 101);
    return test_main("protection", tests);
}
