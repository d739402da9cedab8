/* The libFuzzer target for any decoder. It is linked with one plugin, and $PLEAT_FUZZ_CODEC names
 * the codec. Every buffer has its exact size, so that ASan sees an overrun by one byte. Beyond what
 * the sanitizers find, it aborts where the codec breaks a promise of pleat_codec.h. */
#include "plugins/common/bytes.h"
#include "tests/fuzz/codec_calls.h"

enum {
    REFILL_SIZE = 64 << 10,
    OUTPUT_LIMIT = 2 * INPUT_RAW_LIMIT,
    PART_LIMIT = 1 << 20,
    MEMORY_LIMIT = 128 << 20
};

typedef struct input {
    unsigned flags;
    unsigned zip_flags;
    size_t at_hand;
    size_t raw_size;
    const uint8_t *coded;
    size_t coded_size;
} input;

typedef struct stream_ends {
    pleat_io io;
    uint8_t *window;       /* a copy of the input at hand, which each refill moves */
    const uint8_t *unread; /* the input after the window */
    const uint8_t *limit;
    uint8_t *output;
    size_t output_size;
    uint8_t *part; /* what the latest fetch_part() gave */
    bool stopped;
} stream_ends;

typedef size_t workspace_measure(const pleat_call *call, pleat_task task, size_t raw_size);

static const pleat_codec *codec;

static pleat_call start_call(const input *in, workspace_measure *measure, pleat_task task)
{
    pleat_call call = {.size = sizeof call, .memory_limit = MEMORY_LIMIT};
    /* Half of the other inputs go without AVX-512, so that the code for AVX2 is reached too. */
    if ((in->flags & INPUT_PORTABLE) == 0)
        call.cpu = available_cpu() | (in->coded_size % 2 == 0 ? available_avx512() : 0);
    if (measure != NULL)
        call.workspace_size = measure(&call, task, task == PLEAT_DECODE ? in->raw_size : 0);
    call.workspace = dirty_workspace(task, call.workspace_size);
    return call;
}

static void check_status(const pleat_call *call, pleat_status status)
{
    if (status == PLEAT_OK)
        return;
    require(status == PLEAT_DAMAGED || status == PLEAT_UNSUPPORTED || status == PLEAT_NO_MEMORY ||
                status == PLEAT_UNCHECKED,
            "a decoder fails as damaged, unsupported, unchecked or out of memory");
    require(call->message[0] != '\0', "a failure has a message");
}

static void check_position(const stream_ends *ends)
{
    require(ends->io.next >= ends->window && ends->io.next <= ends->io.end,
            "io->next stays within the input at hand");
}

static void move_window(stream_ends *ends, size_t wanted)
{
    const uint8_t *from = ends->unread - (ends->io.end - ends->io.next);
    const size_t left = (size_t)(ends->limit - from);
    const size_t size = left < wanted ? left : wanted;
    free(ends->window);
    ends->window = malloc(size);
    memcpy(ends->window, from, size);
    ends->unread = from + size;
    ends->io.next = ends->window;
    ends->io.end = ends->window + size;
}

static pleat_status refill(pleat_io *io)
{
    check_position((stream_ends *)io);
    move_window((stream_ends *)io, REFILL_SIZE);
    return PLEAT_OK;
}

static pleat_status write_output(pleat_io *io, const uint8_t *raw, size_t raw_size)
{
    stream_ends *ends = (stream_ends *)io;
    if (raw_size > OUTPUT_LIMIT - ends->output_size) {
        ends->stopped = true;
        return PLEAT_STOPPED;
    }
    if (raw_size > 0)
        memcpy(ends->output + ends->output_size, raw, raw_size);
    ends->output_size += raw_size;
    return PLEAT_OK;
}

static bool decode_part(pleat_part *part, const uint8_t *from, size_t available, uint8_t **raw)
{
    pleat_call call = {.size = sizeof call, .memory_limit = MEMORY_LIMIT};
    if (available == 0 || codec->stream->measure_part(&call, part, from, available) != PLEAT_OK ||
        part->bits == 0 || part->bits > 8 * available - part->first_bit ||
        part->raw_size > PART_LIMIT || part->workspace_size > MEMORY_LIMIT)
        return false;
    const pleat_part measured = *part;
    const size_t coded_size = (size_t)(part->first_bit + part->bits + 7) / 8;
    uint8_t *coded = memcpy(malloc(coded_size), from, coded_size);
    *raw = malloc(part->raw_size); // NOLINT(clang-analyzer-optin.portability.UnixAPI)
    call.workspace_size = part->workspace_size;
    call.workspace = dirty_workspace(FOR_PARTS, call.workspace_size);
    const bool is_decoded = codec->stream->decode_part(&call, part, coded, *raw) == PLEAT_OK;
    require(!is_decoded || (part->bits <= measured.bits && part->raw_size <= measured.raw_size),
            "a part is no larger than it was measured");
    free(coded);
    return is_decoded;
}

static int fetch_part(pleat_io *io, pleat_part *part)
{
    stream_ends *ends = (stream_ends *)io;
    check_position(ends);
    const size_t at_hand = (size_t)(io->end - io->next);
    const uint8_t *from = ends->unread - at_hand;
    free(ends->part);
    ends->part = NULL;
    const bool is_decoded = decode_part(part, from, (size_t)(ends->limit - from), &ends->part);
    part->raw = ends->part;
    const size_t needed = is_decoded ? (size_t)(part->first_bit + part->bits + 7) / 8 : 0;
    move_window(ends, needed > at_hand ? needed : at_hand);
    return is_decoded;
}

/* `output` has room for OUTPUT_LIMIT bytes. */
static pleat_status run_stream(const input *in, bool offers_parts, uint8_t *output,
                               size_t *output_size)
{
    stream_ends ends = {
        .io = {.size = sizeof ends.io,
               .zip_flags = in->zip_flags,
               .coded_size = in->coded_size,
               .raw_size = in->raw_size,
               .refill = refill,
               .write = write_output,
               .fetch_part = offers_parts ? fetch_part : NULL},
        .unread = in->coded,
        .limit = in->coded + in->coded_size,
        .output = output,
    };
    if ((in->flags & INPUT_CODED_SIZE_UNKNOWN) != 0)
        ends.io.coded_size = PLEAT_SIZE_UNKNOWN;
    if ((in->flags & INPUT_RAW_SIZE_UNKNOWN) != 0)
        ends.io.raw_size = PLEAT_SIZE_UNKNOWN;
    move_window(&ends, in->at_hand);

    pleat_call call = start_call(in, codec->stream->workspace_size, PLEAT_DECODE_STREAM);
    const pleat_status status = codec->stream->decode(&call, &ends.io);
    if (ends.stopped)
        require(status == PLEAT_STOPPED, "the failure of a callback is passed on");
    else
        check_status(&call, status);
    if (status == PLEAT_OK)
        check_position(&ends);
    free(ends.window);
    free(ends.part);
    *output_size = ends.output_size;
    return status;
}

/* Returns the output, which lasts until the next call, or NULL if the stream was refused. */
static const uint8_t *decode_stream(const input *in, size_t *output_size)
{
    static uint8_t output[OUTPUT_LIMIT];
    static uint8_t by_parts[OUTPUT_LIMIT];
    const pleat_status status = run_stream(in, false, output, output_size);
    size_t size = 0;
    if (codec->stream->decode_part != NULL)
        require(run_stream(in, true, by_parts, &size) == status &&
                    (status == PLEAT_STOPPED ||
                     (size == *output_size && memcmp(by_parts, output, size) == 0)),
                "decode() gives the same with fetch_part() as without");
    return status == PLEAT_OK ? output : NULL;
}

/* A piece index must never change what an entry decodes to. */
static void compare_with_stream(input in, const uint8_t *raw)
{
    in.flags &= INPUT_PORTABLE;
    size_t size = 0;
    const uint8_t *output = decode_stream(&in, &size);
    require(output != NULL && size == in.raw_size && memcmp(output, raw, size) == 0,
            "decode() agrees with decode_piece() on a whole stream");
}

/* Three tasks, so that one has to wait for a lane: the piece twice, and between them the piece with
 * its last bytes cut off, which ends at another time. */
static void compare_with_batch(const input *in, pleat_status status, const pleat_piece *alone,
                               const uint8_t *raw)
{
    enum { TASKS = 3, CUT_TASK = 1 };
    pleat_piece pieces[TASKS];
    pleat_piece_task tasks[TASKS];
    for (size_t i = 0; i < TASKS; i++) {
        const size_t cut = i == CUT_TASK && in->at_hand < in->coded_size ? in->at_hand : 0;
        pieces[i] =
            (pleat_piece){.size = alone->size, .flags = alone->flags, .raw_size = in->raw_size};
        tasks[i] = (pleat_piece_task){
            .size = sizeof *tasks,
            .status = PLEAT_NO_ROOM,
            .piece = &pieces[i],
            .coded = in->coded,
            .available = in->coded_size - cut,
            .raw = malloc(in->raw_size)}; // NOLINT(clang-analyzer-optin.portability.UnixAPI)
    }
    pleat_call call = start_call(in, codec->stream->workspace_size, PLEAT_DECODE);
    codec->stream->decode_pieces(&call, (pleat_piece_task *[]){tasks, tasks + 1, tasks + 2}, TASKS);
    for (size_t i = 0; i < TASKS; i++) {
        require(i == CUT_TASK ||
                    (tasks[i].status == status &&
                     (status != PLEAT_OK || (pieces[i].coded_size == alone->coded_size &&
                                             memcmp(tasks[i].raw, raw, in->raw_size) == 0))),
                "decode_pieces() agrees with decode_piece()");
        free(tasks[i].raw);
    }
}

static void decode_piece(const input *in)
{
    pleat_piece piece = {
        .size = sizeof piece, .flags = in->flags & INPUT_PIECE_FLAGS, .raw_size = in->raw_size};
    if (in->raw_size == 0)
        piece.flags |= PLEAT_PIECE_LAST;
    uint8_t *raw = malloc(in->raw_size); // NOLINT(clang-analyzer-optin.portability.UnixAPI)
    pleat_call call = start_call(in, codec->stream->workspace_size, PLEAT_DECODE);
    const pleat_status status =
        codec->stream->decode_piece(&call, &piece, in->coded, in->coded_size, raw);
    check_status(&call, status);
    if (status == PLEAT_OK) {
        require(piece.coded_size <= in->coded_size, "a piece ends within the available bytes");
        if (piece.flags == INPUT_PIECE_FLAGS && piece.coded_size == in->coded_size)
            compare_with_stream(*in, raw);
    }
    if (codec->stream->decode_pieces != NULL)
        compare_with_batch(in, status, &piece, raw);
    free(raw);
}

static void decode_block(const input *in)
{
    if (in->raw_size == 0)
        return;
    uint8_t *raw = malloc(in->raw_size);
    pleat_call call = start_call(in, codec->block->workspace_size, PLEAT_DECODE);
    check_status(&call, codec->block->decode(&call, in->coded, in->coded_size, raw, in->raw_size));
    free(raw);
}

static bool offers(entry_point entry)
{
    if (entry == ENTRY_BLOCK)
        return codec->block != NULL;
    return codec->stream != NULL && (entry == ENTRY_STREAM || codec->stream->decode_piece != NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (codec == NULL) {
        const char *name = getenv("PLEAT_FUZZ_CODEC");
        codec = name != NULL ? codec_named(name) : NULL;
        require(codec != NULL, "PLEAT_FUZZ_CODEC names a codec of this plugin");
    }
    if (size < INPUT_HEADER_SIZE)
        return 0;

    const input in = {
        .flags = data[INPUT_FLAGS],
        .zip_flags = data[INPUT_ZIP_FLAGS],
        .at_hand = data[INPUT_AT_HAND],
        .raw_size = load_le32(data + INPUT_RAW_SIZE) % INPUT_RAW_LIMIT,
        .coded = data + INPUT_HEADER_SIZE,
        .coded_size = size - INPUT_HEADER_SIZE,
    };
    entry_point entry = data[INPUT_ENTRY] % ENTRY_POINTS;
    while (!offers(entry))
        entry = (entry + 1) % ENTRY_POINTS;
    const bool fits = in.raw_size <= codec->block_size || in.raw_size <= codec->max_block_size;
    size_t output_size = 0;
    if (entry == ENTRY_STREAM)
        decode_stream(&in, &output_size);
    else if (entry == ENTRY_BLOCK && fits)
        decode_block(&in);
    else if (fits)
        decode_piece(&in);
    return 0;
}
