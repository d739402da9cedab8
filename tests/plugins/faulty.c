/* A toy codec with one fault, chosen by -DFAULT=NAME, for showing that each check can fail. Any
 * -DDESCRIPTOR=.field=value overrides a field of the codec. */
#include "tests/abi/v1/toy_codecs.h"

#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

typedef enum fault {
    NO_FAULT,
    CRASHES_ON_LOAD,
    ALWAYS_NO_ROOM,
    WRONG_AT_ONE_LEVEL,
    WRONG_WITH_AN_OPTION,
    WRONG_ON_ONE_BYTE,
    WRONG_BEYOND_64_KIB,
    READS_PAST_INPUT,
    READS_BEFORE_INPUT,
    WRITES_TO_INPUT,
    WRITES_BEFORE_OUTPUT,
    OVERRUNS_WORKSPACE,
    SHRINKING_WORKSPACE,
    IGNORES_CAPACITY,
    COUNTS_ITS_CALLS,
    TRUSTS_WORKSPACE,
    DEPENDS_ON_CPU,
    SHARES_A_BUFFER,
    TRUSTS_CODED_SIZE,
    HANGS_WHEN_CUT,
    EXITS_WHEN_CUT,
    FAILS_SILENTLY,
    LEAVES_OUTPUT_UNWRITTEN,
    ABORTS_WHEN_ALTERED,
    KEEPS_NOTHING,
    WRONG_ON_RIFF,
    CODES_ONLY_RIFF,
    LEANS_ON_THE_ENCODER,
    CRASHES_IN_WORKSPACE_SIZE,
    CRASHES_IN_ENCODE,
    CRASHES_IN_DECODE,
    CRASHES_ON_UNLOAD,
    OVERFLOWS_THE_STACK,
    EXITS_IN_ENCODE,
    NO_STREAM_FAULT, /* the rest are faults of a stream codec */
    NEEDS_MORE_CAPACITY,
    FORGETS_ITS_NOTE,
    EATS_WHAT_FOLLOWS,
    HIDES_A_FAILED_CALLBACK,
    LAX_PIECES,
    WRONG_IN_THE_MIDDLE,
    WRONG_JOINT,
    WRONG_AFTER_MANY_PIECES,
    CRASHES_IN_JOIN,
    CRASHES_IN_STREAM,
    READ_ONLY_OVERRUN
} fault;

#ifndef FAULT
#define FAULT NO_FAULT
#endif
#ifndef DESCRIPTOR
#define DESCRIPTOR
#endif
#ifndef DECODE_PIECE
#define DECODE_PIECE decode_piece
#endif
#ifndef ABI
#define ABI PLEAT_ABI_VERSION
#endif

static bool has(fault which)
{
    return which == FAULT;
}

static void touch(const uint8_t *byte)
{
    (void)*(const volatile uint8_t *)byte;
}

__attribute__((constructor)) static void on_load(void)
{
    if (has(CRASHES_ON_LOAD))
        abort();
}

__attribute__((destructor)) static void on_unload(void)
{
    if (has(CRASHES_ON_UNLOAD))
        abort();
}

static void crash_if(fault which)
{
    if (has(which))
        raise(SIGSEGV);
}

static size_t recurse(size_t depth) // NOLINT(misc-no-recursion)
{
    volatile uint8_t frame[1000] = {1};
    return depth == 0 ? 0 : recurse(depth - 1) + frame[0];
}

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    crash_if(CRASHES_IN_WORKSPACE_SIZE);
    if (has(LEANS_ON_THE_ENCODER))
        return raw_size;
    return toy_workspace_size(call, task, raw_size) + (has(SHRINKING_WORKSPACE) && raw_size < 999);
}

static void touch_what_is_forbidden(pleat_call *call, const uint8_t *raw, size_t raw_size,
                                    uint8_t *coded)
{
    if (has(READS_PAST_INPUT))
        touch(raw + raw_size);
    if (has(READS_BEFORE_INPUT) && raw_size < 100)
        touch(raw - 1);
    if (has(WRITES_TO_INPUT))
        *(volatile uint8_t *)raw = 0;
    if (has(WRITES_BEFORE_OUTPUT))
        coded[-1] = 0;
    if (has(OVERRUNS_WORKSPACE))
        memset(call->workspace, 0, call->workspace_size + 1);
}

/* A mask that is wrong in this way still decodes, but gives other bytes. */
static uint8_t stray_mask(const pleat_call *call, const uint8_t *raw)
{
    static _Thread_local uint8_t calls;
    static volatile uint8_t shared;
    if (has(COUNTS_ITS_CALLS))
        return ++calls;
    if (has(TRUSTS_WORKSPACE))
        return *(const uint8_t *)call->workspace;
    if (has(DEPENDS_ON_CPU))
        return (uint8_t)call->cpu;
    if (has(SHARES_A_BUFFER)) {
        shared = raw[0];
        usleep(200);
        return shared;
    }
    return 0;
}

static pleat_status encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size)
{
    const bool is_riff = raw_size > 4 && memcmp(raw, "RIFF", 4) == 0;
    crash_if(CRASHES_IN_ENCODE);
    if (has(OVERFLOWS_THE_STACK))
        recurse(SIZE_MAX);
    if (has(EXITS_IN_ENCODE))
        exit(EXIT_SUCCESS);
    if (has(CODES_ONLY_RIFF) && !is_riff)
        return PLEAT_NO_ROOM;
    if (has(LEANS_ON_THE_ENCODER))
        memcpy(call->workspace, raw, raw_size);
    if (has(KEEPS_NOTHING) || has(LEANS_ON_THE_ENCODER)) {
        *coded_size = 0;
        return PLEAT_OK;
    }
    touch_what_is_forbidden(call, raw, raw_size, coded);
    const size_t room = has(IGNORES_CAPACITY) ? SIZE_MAX : has(ALWAYS_NO_ROOM) ? 0 : capacity;
    const pleat_status status = toy_encode(call, raw, raw_size, coded, room, coded_size);
    if (status != PLEAT_OK)
        return status;
    const uint8_t mask = stray_mask(call, raw);
    for (size_t at = 0; at < *coded_size; at += 2)
        coded[at] ^= mask;
    if ((has(WRONG_AT_ONE_LEVEL) && call->level == 1) ||
        (has(WRONG_WITH_AN_OPTION) && call->options[0] == 1) || (has(WRONG_ON_RIFF) && is_riff) ||
        (has(WRONG_ON_ONE_BYTE) && raw_size == 1) ||
        (has(WRONG_BEYOND_64_KIB) && raw_size > UINT16_MAX))
        coded[*coded_size - 1]++;
    return PLEAT_OK;
}

static pleat_status decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                           size_t raw_size)
{
    crash_if(CRASHES_IN_DECODE);
    if (has(LEANS_ON_THE_ENCODER))
        memcpy(raw, call->workspace, raw_size);
    if (has(KEEPS_NOTHING) || has(LEANS_ON_THE_ENCODER))
        return PLEAT_OK;
    if (has(ABORTS_WHEN_ALTERED) && coded_size > 1 && coded[1] == 0)
        abort();
    const size_t believed = has(TRUSTS_CODED_SIZE) ? SIZE_MAX : coded_size;
    const pleat_status status = toy_decode(call, coded, believed, raw, raw_size);
    while (has(HANGS_WHEN_CUT) && coded_size == 2 && raw_size == 100)
        pause();
    if (has(EXITS_WHEN_CUT) && status != PLEAT_OK)
        exit(EXIT_SUCCESS);
    if (has(FAILS_SILENTLY))
        call->message[0] = '\0';
    return has(LEAVES_OUTPUT_UNWRITTEN) ? PLEAT_OK : status;
}

static pleat_status encode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *raw,
                                 uint8_t *coded, size_t capacity)
{
    const size_t room = has(NEEDS_MORE_CAPACITY) ? capacity / 3 : capacity;
    const pleat_status status = toy_encode_piece(call, piece, raw, coded, room);
    if (has(WRONG_IN_THE_MIDDLE) && status == PLEAT_OK && piece->flags == 0)
        coded[1]++;
    return status;
}

static pleat_status join(pleat_call *call, const pleat_piece *piece, pleat_joint *joint)
{
    crash_if(CRASHES_IN_JOIN);
    joint->state[7] += has(WRONG_JOINT) || (has(WRONG_AFTER_MANY_PIECES) && ++joint->state[0] == 5);
    return toy_join(call, piece, joint);
}

static pleat_status decode_piece(pleat_call *call, pleat_piece *piece, const uint8_t *coded,
                                 size_t available, uint8_t *raw)
{
    const pleat_status status = toy_decode_piece(call, piece, coded, available, raw);
    if (has(FORGETS_ITS_NOTE))
        piece->note[3] = 0;
    if (!has(LAX_PIECES) || status == PLEAT_OK)
        return status;
    piece->coded_size = available;
    return PLEAT_OK;
}

static pleat_status decode_stream(pleat_call *call, pleat_io *io)
{
    crash_if(CRASHES_IN_STREAM);
    const pleat_status status = toy_decode_stream(call, io);
    if (has(EATS_WHAT_FOLLOWS))
        io->next = io->end;
    if (has(READ_ONLY_OVERRUN))
        touch(io->end);
    if (has(HIDES_A_FAILED_CALLBACK) && status == PLEAT_STOPPED)
        return pleat_fail(call, PLEAT_DAMAGED, "something went wrong");
    return status;
}

static const pleat_block_codec block = {sizeof block, workspace_size, encode, decode};
static const pleat_stream_codec stream = {sizeof stream, workspace_size, decode_stream,
                                          encode_piece,  DECODE_PIECE,   join};
static const pleat_stream_codec read_only = {sizeof read_only, workspace_size, decode_stream};

static const pleat_codec faulty = {.size = sizeof faulty,
                                   .id = FAULT < NO_STREAM_FAULT ? 0xF0E1 : 17,
                                   .name = "faulty",
                                   .summary = "a toy with a fault",
                                   .block = FAULT < NO_STREAM_FAULT ? &block : NULL,
                                   .stream = FAULT < NO_STREAM_FAULT      ? NULL
                                             : FAULT == READ_ONLY_OVERRUN ? &read_only
                                                                          : &stream,
                                   .block_size = 1 << 17,
                                   .options = toy_options,
                                   .min_level = 1,
                                   .max_level = 2,
                                   .default_level = 2,
                                   DESCRIPTOR};

static const pleat_codec *const codecs[] = {&faulty, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, ABI, codecs, NULL, NULL};
