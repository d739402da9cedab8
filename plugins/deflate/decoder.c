/* The ways to drive an inflater. A piece is decoded straight into the caller's buffer. Several
 * pieces go through two lanes, each of which takes the next piece when its own ends. A stream is
 * decoded into a buffer of the decoder's own, small enough to stay in the cache, and whenever that
 * is delivered the last window of it moves to the front. */
#include "plugins/deflate/decoder.h"

#include "plugins/deflate/inflate_pair.h"
#include "plugins/deflate/parts.h"

enum { STREAM_BUFFER_SIZE = 384 * 1024, REFILL_SIZE = 64 * 1024 };
enum { LANES = 2, MAX_PAIRED_RATIO = 14 };

typedef struct stream_workspace {
    decode_tables tables;
    uint8_t buffer[STREAM_BUFFER_SIZE];
} stream_workspace;

size_t decoder_workspace_size(pleat_task task)
{
    return task == PLEAT_DECODE_STREAM ? sizeof(stream_workspace) : LANES * sizeof(decode_tables);
}

static inflater start_piece(deflate_dialect dialect, const pleat_call *call, decode_tables *tables,
                            const pleat_piece_task *task)
{
    inflater state = inflater_start(dialect, call, tables, task->raw, task->piece->raw_size);
    state.reader = bit_reader_start(task->coded, task->available);
    return state;
}

/* After a block. */
static bool is_piece_over(const inflater *state, const pleat_piece *piece)
{
    return state->is_last_block ||
           (!(piece->flags & PLEAT_PIECE_LAST) && has_no_bits_left(&state->reader));
}

static pleat_status close_piece(inflater *state, pleat_call *call, const pleat_piece_task *task)
{
    if (state->fault != NULL)
        return pleat_fail(call, PLEAT_DAMAGED, state->fault);
    if (state->is_last_block && !(task->piece->flags & PLEAT_PIECE_LAST))
        return pleat_fail(call, PLEAT_DAMAGED, "the stream ends before its last piece");
    if (state->out != state->out_end)
        return pleat_fail(call, PLEAT_DAMAGED, "the data is shorter than its stated size");
    inflate_return_bytes(state);
    task->piece->coded_size = (size_t)(state->reader.next - task->coded);
    return PLEAT_OK;
}

static pleat_status finish_piece(inflater *state, pleat_call *call, const pleat_piece_task *task)
{
    while (inflate_block(state) != INFLATE_FAILED && !is_piece_over(state, task->piece))
        ;
    return close_piece(state, call, task);
}

pleat_status decode_piece(deflate_dialect dialect, pleat_call *call, pleat_piece *piece,
                          const uint8_t *coded, size_t available, uint8_t *raw)
{
    const pleat_piece_task task = {
        .piece = piece, .coded = coded, .available = available, .raw = raw};
    inflater state = start_piece(dialect, call, call->workspace, &task);
    return finish_piece(&state, call, &task);
}

#if HAVE_TUNED_TARGET
/* The pieces that no lane has taken yet. */
typedef struct piece_queue {
    pleat_call *call;
    pleat_piece_task *const *next;
    pleat_piece_task *const *end;
} piece_queue;

typedef struct lane {
    inflater state;
    pleat_piece_task *task; /* NULL if it is idle */
} lane;

static void decode_alone(pleat_call *call, decode_tables *tables, pleat_piece_task *task)
{
    inflater state = start_piece(DIALECT_DEFLATE, call, tables, task);
    task->status = finish_piece(&state, call, task);
}

/* Gives an idle lane the next piece that gains from pairing, and decodes any others on the way.
 * A piece that has shrunk very much is mostly long copies, which pairing does not speed up. */
static bool take_piece(lane *idle, piece_queue *queue)
{
    while (queue->next < queue->end) {
        pleat_piece_task *task = *queue->next++;
        if (cpu_is_tuned(queue->call) &&
            task->piece->raw_size / MAX_PAIRED_RATIO < task->available) {
            idle->task = task;
            idle->state = start_piece(DIALECT_DEFLATE, queue->call, idle->state.tables, task);
            return true;
        }
        decode_alone(queue->call, idle->state.tables, task);
    }
    return false;
}

/* Takes careful steps, at least one, until the lane can pair again. When its piece ends, it goes on
 * with the next. Returns false if there is none. */
static bool advance(lane *own, piece_queue *queue)
{
    do {
        if (own->task == NULL && !take_piece(own, queue))
            return false;
        if (own->state.phase == PHASE_SYMBOLS && !inflate_can_pair(&own->state))
            inflate_fast(&own->state); /* which dares to go closer to the end */
        const inflate_result result = inflate_step(&own->state);
        if (result == INFLATE_FAILED ||
            (result == INFLATE_BLOCK_ENDED && is_piece_over(&own->state, own->task->piece))) {
            own->task->status = close_piece(&own->state, queue->call, own->task);
            own->task = NULL;
        }
    } while (own->task == NULL || !inflate_can_pair(&own->state));
    return true;
}

void decode_pieces(pleat_call *call, pleat_piece_task *const *tasks, size_t count)
{
    decode_tables *tables = call->workspace;
    piece_queue queue = {call, tasks, tasks + count};
    lane lanes[LANES] = {{.state.tables = &tables[0]}, {.state.tables = &tables[1]}};
    bool are_both_busy = advance(&lanes[0], &queue) && advance(&lanes[1], &queue);
    while (are_both_busy)
        are_both_busy = advance(&lanes[inflate_pair(&lanes[0].state, &lanes[1].state)], &queue);
    for (lane *own = lanes; own < lanes + LANES; own++) {
        if (own->task != NULL)
            own->task->status = finish_piece(&own->state, call, own->task);
    }
}
#endif

/* Points the reader at the input from io->next on, with more of it where little is left. */
static pleat_status take_input(inflater *state, pleat_io *io)
{
    if (io->next == io->end || io->end - io->next < 2 * INFLATE_INPUT_MARGIN) {
        const pleat_status status = io->refill(io);
        if (status != PLEAT_OK)
            return status;
        if (io->end - io->next < REFILL_SIZE)
            state->input_margin = 0;
    }
    state->reader.next = io->next;
    state->reader.end = io->end;
    return PLEAT_OK;
}

static pleat_status deliver(const inflater *state, pleat_io *io, const uint8_t *from)
{
    return state->out == from ? PLEAT_OK : io->write(io, from, (size_t)(state->out - from));
}

/* What a truncated stream has yielded is still worth having. */
static pleat_status break_off(const inflater *state, pleat_call *call, pleat_io *io,
                              const uint8_t *undelivered)
{
    if (state->fault == inflate_ends_early) {
        io->next = io->end;
        const pleat_status status = deliver(state, io, undelivered);
        if (status != PLEAT_OK)
            return status;
    }
    return pleat_fail(call, PLEAT_DAMAGED, state->fault);
}

pleat_status decode_stream(deflate_dialect dialect, pleat_call *call, pleat_io *io)
{
    stream_workspace *space = call->workspace;
    const size_t window = dialect == DIALECT_DEFLATE64 ? DEFLATE64_WINDOW_SIZE : WINDOW_SIZE;
    const uint8_t *undelivered = space->buffer;
    inflater state =
        inflater_start(dialect, call, &space->tables, space->buffer, sizeof space->buffer);
    state.input_margin = INFLATE_INPUT_MARGIN;
    state.output_margin = dialect == DIALECT_DEFLATE64 ? DEFLATE64_MAX_MATCH : MAX_MATCH;
    part_backoff backoff = {0};

    pleat_status status = take_input(&state, io);
    while (status == PLEAT_OK) {
        const uint8_t *const before = state.out;
        const inflate_result result = inflate_block(&state);
        if (result == INFLATE_FAILED)
            return break_off(&state, call, io, undelivered);
        inflate_return_bytes(&state);
        io->next = state.reader.next;
        if (result == INFLATE_BLOCK_ENDED && state.is_last_block)
            return deliver(&state, io, undelivered);
        /* One thread also delivers at a flush point, so damage loses as much as on several. */
        const bool is_flush_point = result == INFLATE_BLOCK_ENDED && state.out == before &&
                                    state.reader.count == 0 &&
                                    (size_t)(state.out - undelivered) >= window;
        if (is_flush_point || (size_t)(state.out_end - state.out) < state.output_margin) {
            status = deliver(&state, io, undelivered);
            memmove(space->buffer, state.out - window, window);
            undelivered = state.out = space->buffer + window;
        }
        if (status == PLEAT_OK && is_flush_point && state.input_margin != 0 &&
            dialect == DIALECT_DEFLATE)
            status = deliver_parts(&backoff, io, space->buffer);
        if (status == PLEAT_OK && state.input_margin != 0)
            status = take_input(&state, io);
    }
    return status;
}
