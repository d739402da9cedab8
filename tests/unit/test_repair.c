#include "plugins/repair/grammar.h"
#include "plugins/repair/token_writer.h"
#include "tests/unit/block_checks.h"

#include <stdlib.h>

#define CODEC (pleat_plugin_v1.codecs[0])

/* Replaces each `left right` from left to right if `symbol` is not 0, and counts them. */
static uint32_t scan_pair(uint32_t *text, uint32_t *length, rule pair, uint32_t symbol)
{
    uint32_t found = 0;
    uint32_t kept = 0;
    for (uint32_t at = 0; at < *length; at++, kept++) {
        const bool matches =
            at + 1 < *length && text[at] == pair.left && text[at + 1] == pair.right;
        if (symbol != 0)
            text[kept] = matches ? symbol : text[at];
        found += matches;
        at += matches;
    }
    if (symbol != 0)
        *length = kept;
    return found;
}

static uint32_t highest_count(uint32_t *text, uint32_t length)
{
    uint32_t highest = 0;
    for (uint32_t at = 0; at + 1 < length; at++) {
        const uint32_t count = scan_pair(text, &length, (rule){text[at], text[at + 1]}, 0);
        highest = count > highest ? count : highest;
    }
    return highest;
}

/* Replays the grammar by brute force against the definition of Re-Pair. Returns the first rule. */
static rule check_grammar(const uint8_t *raw, uint32_t size)
{
    pleat_call call = test_call(CODEC, PLEAT_ENCODE, size, 0, NULL);
    const grammar built = grammar_build(raw, size, &(arena){.base = call.workspace});
    uint32_t *const text = malloc(size * sizeof *text);
    for (uint32_t at = 0; at < size; at++)
        text[at] = raw[at];

    bool greedy = true;
    for (uint32_t i = 0; i < built.rule_count; i++) {
        const uint32_t highest = highest_count(text, size);
        greedy &= highest >= 2 && scan_pair(text, &size, built.rules[i], FIRST_RULE + i) == highest;
    }
    ck_assert_msg(greedy, "a rule is not a most frequent pair");
    ck_assert_uint_lt(highest_count(text, size), 2);
    ck_assert_uint_eq(built.length, size);
    ck_assert_int_eq(memcmp(built.sequence, text, size * sizeof *text), 0);

    const rule first = built.rule_count > 0 ? built.rules[0] : (rule){0};
    free(text);
    test_call_free(&call);
    return first;
}

static rule check_string(const char *text)
{
    return check_grammar((const uint8_t *)text, (uint32_t)strlen(text));
}

START_TEST(textbook_example_starts_with_its_most_frequent_pair)
{
    const rule first = check_string("singing_do_wah_diddy_diddy_dum_diddy_do");
    ck_assert_uint_eq(first.left, '_');
    ck_assert_uint_eq(first.right, 'd');
}
END_TEST

START_TEST(overlapping_pairs_count_once)
{
    ck_assert_uint_eq(check_string("aaa").left, 0);
    ck_assert_uint_eq(check_string("aaaa").left, 'a');
    ck_assert_uint_eq(check_string("aaa-aaa+bc1bc2bc").left, 'b');
}
END_TEST

/* Few letters and short runs give ties, overlaps and neighbouring occurrences of every kind. */
START_TEST(every_rule_is_a_most_frequent_pair)
{
    uint64_t seed = 1;
    uint8_t raw[250];
    for (unsigned round = 0; round < 400; round++) {
        const uint32_t size = 1 + test_random(&seed) % sizeof raw;
        const uint32_t period = 1 + round % 3;
        for (uint32_t at = 0; at < size; at++) {
            const bool repeats = at >= period && test_random(&seed) % 8 < round % 7;
            raw[at] = repeats ? raw[at - period] : (uint8_t)(test_random(&seed) % (2 + round % 4));
        }
        check_grammar(raw, size);
    }
}
END_TEST

static size_t round_trip_and_free(test_bytes raw)
{
    const size_t coded_size = test_round_trip(CODEC, 0, NULL, raw);
    free(raw.data);
    return coded_size;
}

START_TEST(samples_survive)
{
    static const size_t sizes[] = {1, 2, 3, 4, 31, 32, 33, 1000, 300000};
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        round_trip_and_free(test_sample(_i, sizes[i], i));
}
END_TEST

/* No pair repeats in this sequence, so it has one token for each byte. */
START_TEST(block_may_end_at_the_edge_of_a_segment)
{
    const test_bytes raw = test_sample(SAMPLE_ZEROS, SEGMENT_TOKENS + 1, 0);
    size_t at = 0;
    for (unsigned low = 0; low < BYTE_VALUES; low++) {
        raw.data[at++] = (uint8_t)low;
        for (unsigned high = low + 1; high < BYTE_VALUES; high++) {
            raw.data[at++] = (uint8_t)low;
            raw.data[at++] = (uint8_t)high;
        }
    }
    for (size_t size = SEGMENT_TOKENS - 1; size <= raw.size; size++)
        test_round_trip(CODEC, 0, NULL, (test_bytes){raw.data, size});
    free(raw.data);
}
END_TEST

/* The copy makes a grammar as deep as it is long, and has the most pairs alive at once. */
START_TEST(a_second_copy_is_nearly_free)
{
    const size_t half = 300000;
    const test_bytes raw = test_sample(SAMPLE_RANDOM, 2 * half, 1);
    const size_t once = test_round_trip(CODEC, 0, NULL, (test_bytes){raw.data, half});
    memcpy(raw.data + half, raw.data, half);
    ck_assert_uint_lt(round_trip_and_free(raw), once + once / 20);
}
END_TEST

START_TEST(rules_beyond_the_limit_are_spelled_out)
{
    const size_t word = 3;
    const test_bytes raw = test_sample(SAMPLE_RANDOM, 2 * word * 3000, 2);
    for (size_t at = 0; at < raw.size / 2; at += word)
        memcpy(raw.data + raw.size - at - word, raw.data + at, word);
    round_trip_and_free(raw);
}
END_TEST

START_TEST(memory_stays_under_24_bytes_per_byte)
{
    const pleat_call call = {.size = sizeof call};
    for (size_t size = 4 << 20; size <= CODEC->max_block_size; size *= 2) {
        const size_t buffers = 2 * size;
        ck_assert_uint_lt(CODEC->block->workspace_size(&call, PLEAT_ENCODE, size) + buffers,
                          24 * size);
    }
}
END_TEST

/* Writes tokens that no encoder would, and expects the decoder to refuse them for `reason`. */
static void expect_refusal(const token *tokens, size_t count, size_t raw_size, const char *reason)
{
    uint8_t coded[1024];
    pleat_call call = test_call(CODEC, PLEAT_ENCODE, count, 0, NULL);
    token_writer writer = token_writer_take(count, &(arena){.base = call.workspace});
    writer.bits = bit_writer_start(coded, sizeof coded);
    bit_writer_put(&writer.bits, REPAIR_VERSION, VERSION_BITS);
    for (size_t i = 0; i < count; i++) {
        token next = tokens[i];
        next.opening = i > 0 && tokens[i - 1].kind >= KIND_DEFINITION;
        token_writer_put(&writer, next);
    }
    token_writer_flush(&writer);
    bit_writer_align(&writer.bits);
    test_call_free(&call);

    call = test_call(CODEC, PLEAT_DECODE, raw_size, 0, NULL);
    uint8_t *const raw = malloc(raw_size);
    const size_t coded_size = (size_t)(writer.bits.next - coded);
    ck_assert_int_eq(CODEC->block->decode(&call, coded, coded_size, raw, raw_size), PLEAT_DAMAGED);
    ck_assert_msg(strstr(call.message, reason) != NULL, "refused with: %s", call.message);
    free(raw);
    test_call_free(&call);
}

START_TEST(bad_grammars_are_refused)
{
    const token byte = {.kind = KIND_BYTE};
    const token name = {.kind = KIND_NAME};
    const token define = {.kind = KIND_DEFINITION};
    expect_refusal((token[]){define, byte, name}, 3, 10, "before it is defined");
    expect_refusal((token[]){define, byte, byte, name, name}, 5, 10, "before it is defined");
    expect_refusal((token[]){define, byte, byte, name}, 4, 3, "more bytes than the block");
    expect_refusal((token[]){define, byte}, 2, 1, "inside a rule");

    token nested[300];
    for (size_t i = 0; i < COUNT_OF(nested); i++)
        nested[i] = define;
    expect_refusal(nested, COUNT_OF(nested), 10, "too many rules");
}
END_TEST

START_TEST(payload_must_be_whole_and_of_this_version)
{
    const test_bytes raw = test_sample(SAMPLE_WORDS, 600, 3);
    const test_bytes coded = test_encode_block(CODEC, 0, NULL, raw);
    for (size_t size = 0; size < coded.size; size++)
        ck_assert_int_eq(test_decode_block(CODEC, (test_bytes){coded.data, size}, raw),
                         PLEAT_DAMAGED);
    coded.data[0]++;
    ck_assert_int_eq(test_decode_block(CODEC, coded, raw), PLEAT_UNSUPPORTED);
    free(coded.data);
    free(raw.data);
}
END_TEST

START_TEST(format_is_frozen)
{
    static const char text[] =
        "singing_do_wah_diddy_diddy_dum_diddy_do singing_do_wah_diddy_diddy_dum_diddy_do";
    uint8_t coded[] = {0x01, 0xA2, 0x8C, 0x94, 0x84, 0xE0, 0x1B, 0xD8, 0x6F, 0xF6, 0xAB,
                       0x9F, 0x94, 0xC4, 0x18, 0x23, 0xC0, 0x82, 0x40, 0xB0, 0x49, 0xC2,
                       0x30, 0xCC, 0x0D, 0x23, 0x04, 0x45, 0x90, 0x61, 0x11, 0x42, 0x11,
                       0xC8, 0xC4, 0xD0, 0x64, 0x83, 0xD3, 0x77, 0x78, 0x3C, 0x24, 0xA0,
                       0x6D, 0x17, 0xD1, 0x45, 0x64, 0x70, 0x5E, 0x79, 0x58, 0x58, 0x72};
    uint8_t raw[sizeof text - 1];
    ck_assert_int_eq(
        test_decode_block(CODEC, (test_bytes){coded, sizeof coded}, (test_bytes){raw, sizeof raw}),
        PLEAT_OK);
    ck_assert_mem_eq(raw, text, sizeof raw);
}
END_TEST

START_TEST(the_top_level_is_never_larger)
{
    check_search(CODEC, NULL, _i);
}
END_TEST

START_TEST(the_top_level_gains_on_text)
{
    ck_assert_uint_gt(gain_of_search(CODEC, NULL, SAMPLE_WORDS, 70000), 0);
}
END_TEST

START_TEST(the_top_level_needs_no_spare_room)
{
    check_capacity(CODEC, CODEC->max_level, NULL);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("repair");
    tcase_add_test(tests, textbook_example_starts_with_its_most_frequent_pair);
    tcase_add_test(tests, overlapping_pairs_count_once);
    tcase_add_test(tests, every_rule_is_a_most_frequent_pair);
    tcase_add_loop_test(tests, samples_survive, 0, SAMPLE_KINDS);
    tcase_add_test(tests, block_may_end_at_the_edge_of_a_segment);
    tcase_add_test(tests, a_second_copy_is_nearly_free);
    tcase_add_test(tests, rules_beyond_the_limit_are_spelled_out);
    tcase_add_test(tests, memory_stays_under_24_bytes_per_byte);
    tcase_add_test(tests, bad_grammars_are_refused);
    tcase_add_test(tests, payload_must_be_whole_and_of_this_version);
    tcase_add_test(tests, format_is_frozen);
    tcase_add_loop_test(tests, the_top_level_is_never_larger, 0, SAMPLE_KINDS);
    tcase_add_test(tests, the_top_level_needs_no_spare_room);
    tcase_add_test(tests, the_top_level_gains_on_text);
    return test_main("repair", tests);
}
