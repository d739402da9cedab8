/* Holds decode_pieces() to what decode_piece() does. */
#include "archiver/codecs/coder/piece_batch.h"
#include "archiver/conformance/checks.h"

#include <stdlib.h>

enum { MAX_TASKS = 2 * SPECIMEN_MAX_PIECES };

typedef struct batch_member {
    /* What decode_piece() gave. */
    pleat_status status_alone;
    pleat_piece piece_alone;
    buffer raw_alone;

    pleat_piece piece;
    guarded input;
    guarded output;
    pleat_piece_task task;
} batch_member;

static void prepare(rig *test, batch_member *member, const specimen *sample, size_t index,
                    buffer payload)
{
    const size_t start = index > 0 ? min_size(sample->piece_ends[index - 1], payload.size) : 0;
    const size_t end = min_size(sample->piece_ends[index], payload.size);
    const buffer coded = {payload.data + start, end - start, 0};
    const pleat_piece piece = {.size = sizeof piece,
                               .flags = sample->pieces[index].flags,
                               .raw_size = sample->pieces[index].raw_size};
    *member = (batch_member){.piece_alone = piece,
                             .piece = piece,
                             .input = guarded_make(coded.size, 1, test->guard),
                             .output = guarded_make(piece.raw_size, 1, test->guard)};
    rig_require(test, member->input.data != NULL && member->output.data != NULL,
                "there is no memory for the buffers of decode_pieces()");
    if (coded.size > 0)
        memcpy(member->input.data, coded.data, coded.size);
    guarded_make_read_only(&member->input);
    member->task = (pleat_piece_task){.size = sizeof member->task,
                                      .status = PLEAT_NO_ROOM, /* which no decoder may return */
                                      .piece = &member->piece,
                                      .coded = member->input.data,
                                      .available = coded.size,
                                      .raw = member->output.data};
    member->status_alone = rig_decode_piece(test, &member->piece_alone, coded, &member->raw_alone);
}

static void require_same_result(const rig *test, const batch_member *member)
{
    ptrdiff_t offset = 0;
    rig_require(test, !guarded_find_stray_write(&member->output, &offset), STRAY_ACCESS,
                "decode_pieces()", buffer_role_name(ROLE_OUTPUT), offset, member->output.size);
    rig_require(test, member->task.status == member->status_alone,
                "decode_pieces() gives a piece the status %d, and decode_piece() %d",
                (int)member->task.status, (int)member->status_alone);
    if (member->status_alone != PLEAT_OK)
        return;
    rig_require(
        test,
        member->piece.coded_size == member->piece_alone.coded_size &&
            memcmp(member->piece.note, member->piece_alone.note, sizeof member->piece.note) == 0,
        "decode_pieces() gives another coded_size or note than decode_piece()");
    rig_require(
        test, same_bytes(member->raw_alone, (buffer){member->output.data, member->output.size, 0}),
        "decode_pieces() gives other bytes than decode_piece()");
}

void compare_batch_with_pieces(rig *test, const specimen *sample, buffer coded)
{
    if (!test->as_stream || !codec_has_decode_pieces(test->codec) || sample->piece_count == 0)
        return;
    const size_t count = 2 * sample->piece_count;
    batch_member members[MAX_TASKS];
    pleat_piece_task *tasks[MAX_TASKS];
    for (size_t i = 0; i < count; i++) {
        prepare(test, &members[i], sample, i / 2, i % 2 == 0 ? coded : sample->coded);
        tasks[i] = &members[i].task;
    }
    qsort(tasks, count, sizeof(pleat_piece_task *), compare_longest_first);

    guarded_call guard;
    call_prepare(test, &guard, "decode_pieces()", PLEAT_DECODE, tasks[0]->piece->raw_size);
    test->codec->stream->decode_pieces(&guard.call, tasks, count);
    call_finish(test, &guard, PLEAT_OK, PLEAT_OK);

    for (batch_member *member = members; member < members + count; member++) {
        require_same_result(test, member);
        buffer_free(&member->raw_alone);
        guarded_free(&member->input);
        guarded_free(&member->output);
    }
}
