/* A toy codec that knows a kind of file, with one fault, chosen by -DFAULT=NAME. With -DAS_FILTER
 * it is a filter. Any -DDESCRIPTOR=.field=value overrides a field of the recogniser.
 *
 * A file of its kind is "TWIN", a key byte and three spare bytes, and then bytes in equal pairs.
 * The payload is the header's size, the header, the key, and one byte of each pair XOR the key.
 * Since the codec declines all else, only a check that uses accepted parts can find its faults. */
#include "sdk/pleat_codec.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef enum fault {
    NO_FAULT,
    /* in recognise() */
    READS_PAST_TINY_HEAD,
    READS_BEFORE_HEAD,
    WRITES_TO_HEAD,
    WRITES_PAST_FILE,
    TAKES_FILE_SIZE_FOR_HEAD_SIZE,
    NOTES_A_COUNTER,
    CHANGES_FILE_SIZE,
    PART_TOO_SMALL,
    PART_TOO_LARGE,
    IGNORES_BLOCK_SIZE,
    PART_FROM_UNKNOWN_SIZE,
    OPTION_OUT_OF_RANGE,
    READS_PAST_CUT_HEADER,
    TRUSTS_THE_KEY,
    RECOGNISES_IN_A_GLOBAL,
    KNOWS_NOTHING,
    /* in encode() */
    DECLINES_EVERYTHING,
    WRONG_IN_LATER_PARTS,
    WRONG_FROM_A_PIPE,
    WRONG_AT_ONE_LEVEL,
    WRITES_TO_FILE,
    DROPS_AN_ODD_BYTE,
    DROPS_WHAT_IS_APPENDED,
    TRUSTS_THE_PAIRS,
    FAILS_INSTEAD_OF_DECLINING,
    TRUSTS_THE_NOTE,
    READS_THE_FIELD_ITSELF,
    NEEDS_A_FILE,
    READS_BEFORE_INPUT,
    IGNORES_CAPACITY,
    COUNTS_ITS_CALLS,
    TRUSTS_WORKSPACE,
    DEPENDS_ON_CPU,
    SHARES_A_BUFFER,
    /* in decode() */
    TRUSTS_CODED_SIZE,
    TRUSTS_HEADER_SIZE,
    FORGETS_THE_OPTION,
    ABORTS_ON_STRANGE_INPUT
} fault;

#ifndef FAULT
#define FAULT NO_FAULT
#endif
#ifndef DESCRIPTOR
#define DESCRIPTOR
#endif
#ifndef PART_SIZE
#define PART_SIZE 4096
#endif

enum { MAGIC_SIZE = 4, KEY_AT = 4, HEADER_SIZE = 8, MAX_KEY = 200, BLOCK_SIZE = 256 << 20 };
enum { PAYLOAD_OVERHEAD = 2, OVERLAP_MICROSECONDS = 1000 };

static bool has(fault which)
{
    return which == FAULT;
}

static void touch(const uint8_t *byte)
{
    (void)*(const volatile uint8_t *)byte;
}

/* Returns `value`, unless another thread comes by meanwhile. */
static uint8_t through_a_global(uint8_t value)
{
    static _Atomic uint8_t shared;
    shared = value;
    usleep(OVERLAP_MICROSECONDS);
    return shared;
}

static uint32_t choose_part_size(const pleat_file *file)
{
    if (has(PART_TOO_SMALL))
        return 4095;
    if (has(PART_TOO_LARGE))
        return BLOCK_SIZE + 1;
    if (has(IGNORES_BLOCK_SIZE))
        return 8192;
    if (has(PART_FROM_UNKNOWN_SIZE))
        return (uint32_t)file->file_size | 4096;
    return PART_SIZE;
}

static int recognise(pleat_file *file, const uint8_t *head, size_t head_size)
{
    static atomic_uint calls;
    if (has(READS_PAST_TINY_HEAD))
        touch(head + MAGIC_SIZE - 1);
    if (has(READS_BEFORE_HEAD))
        touch(head - 1);
    if (has(WRITES_TO_HEAD))
        *(volatile uint8_t *)head = 0;
    if (has(WRITES_PAST_FILE))
        memset(file + 1, 0, 1);
    if (has(TAKES_FILE_SIZE_FOR_HEAD_SIZE) && file->file_size != PLEAT_SIZE_UNKNOWN)
        touch(head + file->file_size - 1);
    const bool is_long = head_size > 4096;
    const uint8_t first = has(RECOGNISES_IN_A_GLOBAL) && is_long ? through_a_global(*head) : *head;
    if (has(KNOWS_NOTHING) || first != 'T' || head_size < MAGIC_SIZE ||
        memcmp(head, "TWIN", MAGIC_SIZE) != 0)
        return 0;
    if (head_size < HEADER_SIZE && !has(READS_PAST_CUT_HEADER))
        return 0;
    file->note[0] = head[KEY_AT];
    file->note[1] = has(NOTES_A_COUNTER) ? calls++ : 0;
    file->options[0] = has(OPTION_OUT_OF_RANGE) ? -1 : head[KEY_AT];
    file->file_size -= has(CHANGES_FILE_SIZE);
    file->part_size = choose_part_size(file);
    return head[KEY_AT] <= MAX_KEY || has(TRUSTS_THE_KEY);
}

static const pleat_recogniser recogniser = {
    .size = sizeof recogniser, .recognise = recognise, DESCRIPTOR};
static const pleat_option key_option = {sizeof key_option, "key", "a byte", 0, MAX_KEY, 0, NULL};
static const pleat_option *const options[] = {&key_option, NULL};

#ifdef AS_FILTER

static pleat_status mask(const pleat_call *call, uint8_t *data, size_t size)
{
    for (size_t at = 0; at < size; at++)
        data[at] ^= (uint8_t)call->options[0];
    return PLEAT_OK;
}

/* The key that the tests' samples have, and which no check tries of its own accord. */
static bool has_sample_key(const pleat_call *call)
{
    return call->options[0] == 'k';
}

static pleat_status encode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)cursor;
    return has(DECLINES_EVERYTHING) ? PLEAT_DECLINED : mask(call, data, size);
}

static pleat_status decode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)cursor;
    if (has(ABORTS_ON_STRANGE_INPUT) && has_sample_key(call) && size > 4 &&
        memcmp(data, "\0\1\2\3", 4) == 0)
        abort();
    return has(FORGETS_THE_OPTION) && has_sample_key(call) ? PLEAT_OK : mask(call, data, size);
}

static const pleat_filter shaky = {.size = sizeof shaky,
                                   .name = "shaky",
                                   .summary = "a toy with a fault",
                                   .encode = encode,
                                   .decode = decode,
                                   .options = options,
                                   .recogniser = &recogniser};
static const pleat_filter *const filters[] = {&shaky, NULL};
const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, NULL, filters,
                                      NULL};

#else

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    (void)call;
    (void)task;
    (void)raw_size;
    return 1;
}

/* Any key gives a payload that decodes, so these faults change only the bytes. */
static uint8_t choose_key(const pleat_call *call, const pleat_file *file)
{
    static atomic_uint calls;
    if (has(COUNTS_ITS_CALLS))
        return (uint8_t)calls++;
    if (has(TRUSTS_WORKSPACE))
        return *(const uint8_t *)call->workspace;
    if (has(DEPENDS_ON_CPU))
        return (uint8_t)call->cpu;
    if (has(SHARES_A_BUFFER))
        return through_a_global(file->position > 0);
    return (uint8_t)file->note[0];
}

static bool is_in_pairs(const pleat_file *file, const uint8_t *body, size_t size)
{
    if (has(DROPS_WHAT_IS_APPENDED) && size > 2 && body[size - 1] == 0 && body[size - 3] != 0)
        size -= size % 2;
    if (size % 2 != 0 && !has(DROPS_AN_ODD_BYTE))
        return false;
    for (size_t at = 0; at + 1 < size; at += 2) {
        if (body[at] != body[at + 1] && !(has(TRUSTS_THE_PAIRS) && file->position == 0))
            return false;
    }
    return true;
}

static bool garbles(const pleat_call *call, const pleat_file *file)
{
    return (has(WRONG_IN_LATER_PARTS) && file->position == 2 * PART_SIZE) ||
           (has(WRONG_FROM_A_PIPE) && file->file_size == PLEAT_SIZE_UNKNOWN) ||
           (has(WRONG_AT_ONE_LEVEL) && call->level == 2);
}

static pleat_status encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size)
{
    const pleat_file *file = has(READS_THE_FIELD_ITSELF) ? call->file : pleat_file_of(call);
    if (file == NULL && has(NEEDS_A_FILE))
        abort();
    if (file == NULL || has(DECLINES_EVERYTHING))
        return PLEAT_DECLINED;
    if (has(WRITES_TO_FILE))
        *(volatile uint64_t *)file->note = 0;
    if (has(READS_BEFORE_INPUT) && raw_size % PART_SIZE != 0) /* whole pages have two guards */
        touch(raw - 1);
    const size_t header = file->position == 0 ? HEADER_SIZE : 0;
    if (has(TRUSTS_THE_NOTE) && header > 0 && raw[KEY_AT] != file->note[0])
        abort();
    if (!is_in_pairs(file, raw + header, raw_size - header))
        return has(FAILS_INSTEAD_OF_DECLINING) ? pleat_fail(call, PLEAT_DAMAGED, "unequal twins")
                                               : PLEAT_DECLINED;
    const size_t pairs = (raw_size - header) / 2;
    *coded_size = PAYLOAD_OVERHEAD + header + pairs;
    if (*coded_size > capacity && !(has(IGNORES_CAPACITY) && capacity + 1 < raw_size))
        return PLEAT_NO_ROOM;
    const uint8_t key = choose_key(call, file);
    *coded++ = (uint8_t)header;
    memcpy(coded, raw, header);
    coded[header] = key ^ garbles(call, file);
    for (size_t i = 0; i < pairs; i++)
        coded[header + 1 + i] = raw[header + 2 * i] ^ key;
    return PLEAT_OK;
}

static pleat_status decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                           size_t raw_size)
{
    const size_t header = coded_size > 0 ? coded[0] : 0;
    if (has(TRUSTS_HEADER_SIZE) && header > HEADER_SIZE)
        abort();
    if (coded_size < PAYLOAD_OVERHEAD + header || header > raw_size)
        return pleat_fail(call, PLEAT_DAMAGED, "the header is too long");
    const size_t pairs = (raw_size - header) / 2;
    if (coded_size != PAYLOAD_OVERHEAD + header + pairs && !has(TRUSTS_CODED_SIZE))
        return pleat_fail(call, PLEAT_DAMAGED, "the payload has the wrong size");
    memcpy(raw, coded + 1, header);
    const uint8_t *key = coded + 1 + header;
    for (size_t at = 0; at < raw_size - header; at++)
        raw[header + at] = at / 2 < pairs ? key[1 + at / 2] ^ *key : 1;
    return PLEAT_OK;
}

static const pleat_block_codec block = {sizeof block, workspace_size, encode, decode};
static const pleat_codec faulty = {.size = sizeof faulty,
                                   .id = 0xF0E1,
                                   .name = "faulty",
                                   .summary = "a toy with a fault",
                                   .block = &block,
                                   .block_size = BLOCK_SIZE,
                                   .options = options,
                                   .min_level = 1,
                                   .max_level = 2,
                                   .default_level = 1,
                                   .recogniser = &recogniser};
static const pleat_codec *const codecs[] = {&faulty, NULL};
const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};

#endif
