/* The toy stream codec with a decode_pieces() that has one fault, chosen by -DFAULT=NAME. */
#include "sdk/pleat_codec.h" /* first, so that the older header which the toy includes is skipped */
#include "tests/abi/v1/toy_codecs.h"

typedef enum fault {
    NO_FAULT,
    SKIPS_THE_LAST,
    GARBLES_THE_SECOND,
    LOSES_THE_CODED_SIZE,
    SPREADS_A_FAILURE
} fault;

#ifndef FAULT
#define FAULT NO_FAULT
#endif

static int has(fault which)
{
    return which == FAULT;
}

static void decode_pieces(pleat_call *call, pleat_piece_task *const *tasks, size_t count)
{
    for (size_t i = 0; i + (size_t)has(SKIPS_THE_LAST) < count; i++) {
        pleat_piece_task *task = tasks[i];
        task->status = toy_decode_piece(call, task->piece, task->coded, task->available, task->raw);
        if (has(GARBLES_THE_SECOND) && i == 1 && task->piece->raw_size > 0)
            task->raw[0]++;
        if (has(LOSES_THE_CODED_SIZE))
            task->piece->coded_size = 0;
        if (has(SPREADS_A_FAILURE) && i > 0 && tasks[i - 1]->status != PLEAT_OK)
            task->status = tasks[i - 1]->status;
    }
}

static const pleat_stream_codec stream = {.size = sizeof stream,
                                          .workspace_size = toy_workspace_size,
                                          .decode = toy_decode_stream,
                                          .encode_piece = toy_encode_piece,
                                          .decode_piece = toy_decode_piece,
                                          .join = toy_join,
                                          .decode_pieces = decode_pieces};

static const pleat_codec faulty = {.size = sizeof faulty,
                                   .id = 17,
                                   .name = "faulty",
                                   .summary = "a toy that decodes batches",
                                   .stream = &stream,
                                   .block_size = 1 << 17};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION,
                                      (const pleat_codec *const[]){&faulty, NULL}, NULL, NULL};
