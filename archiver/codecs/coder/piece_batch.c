#include "archiver/codecs/coder/piece_batch.h"

#include "archiver/codecs/coder/steps.h"
#include "archiver/codecs/registry/invoke.h"
#include "archiver/pipeline/crash.h"

#include <stdlib.h>

bool codec_decodes_batches(const pleat_codec *codec)
{
    return !codec_uses_blocks(codec) && codec_has_decode_pieces(codec);
}

int compare_longest_first(const void *left, const void *right)
{
    const size_t a = (*(pleat_piece_task *const *)left)->piece->raw_size;
    const size_t b = (*(pleat_piece_task *const *)right)->piece->raw_size;
    return (a < b) - (a > b);
}

static void decode_together(coder *self, const pleat_codec *codec, piece_task *tasks, size_t count)
{
    pleat_piece_task arguments[PIECE_BATCH_MAX];
    pleat_piece_task *order[PIECE_BATCH_MAX];
    for (size_t i = 0; i < count; i++) {
        arguments[i] = (pleat_piece_task){.size = sizeof *arguments,
                                          .status = PLEAT_UNSUPPORTED,
                                          .piece = &tasks[i].piece,
                                          .coded = tasks[i].coded.data,
                                          .available = tasks[i].coded.size,
                                          .raw = tasks[i].raw};
        order[i] = &arguments[i];
    }
    qsort(order, count, sizeof(pleat_piece_task *), compare_longest_first);

    pleat_call call = {0};
    failure ignored;
    const crash_site caller = crash_site_set((crash_site){.entry = self->entry_name});
    if (coder_prepare(self, &call, decoding_workspace(codec, order[0]->piece->raw_size), &ignored))
        invoke_decode_pieces(codec, &call, order, count);
    crash_site_set(caller);
    for (size_t i = 0; i < count; i++)
        tasks[i].is_decoded =
            arguments[i].status == PLEAT_OK && tasks[i].piece.coded_size <= tasks[i].coded.size;
}

void coder_decode_each(coder *self, const pleat_codec *codec, piece_task *tasks, size_t count)
{
    if (count > 1 && codec_decodes_batches(codec)) {
        decode_together(self, codec, tasks, count);
        return;
    }
    failure ignored;
    for (piece_task *task = tasks; task < tasks + count; task++)
        task->is_decoded =
            coder_decode(self, codec, &task->piece, task->coded, task->raw, &ignored);
}
