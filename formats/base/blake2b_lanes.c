/* Multi-buffer BLAKE2b.
 *
 * Within one message, each step waits for the step before, so vectors gain little. Here each lane
 * of a vector holds the same word of a different message. The rounds are then just the scalar ones,
 * with no shuffles between lanes, and a block in every lane costs about as much as two in scalar
 * code. A kernel does those rounds, and this file keeps its lanes supplied.
 *
 * A lane whose message ends takes the next one. The last message to remain is finished in scalar
 * code, which is faster than a vector with one lane in use. */
#include "formats/base/blake2b_lanes.h"

#include "formats/base/wire.h"

typedef struct scheduler {
    blake2b_lanes lanes;
    const digest_task *task[BLAKE2B_MAX_LANES]; /* NULL for an idle lane, whose result is ignored */
    span prefix[BLAKE2B_MAX_LANES];             /* empty once the first block has been taken */
    span rest[BLAKE2B_MAX_LANES];               /* of the content */
    uint8_t padded[BLAKE2B_MAX_LANES][BLAKE2B_BLOCK];
} scheduler;

static void start_lane(scheduler *self, size_t lane, span prefix, const digest_task *task)
{
    blake2b_state fresh;
    blake2b_start(&fresh, DIGEST_SIZE);
    for (size_t i = 0; i < 8; i++)
        self->lanes.chain[i][lane] = fresh.chain[i];
    self->lanes.count[lane] = 0;
    self->lanes.is_last[lane] = 0;
    self->task[lane] = task;
    self->prefix[lane] = prefix;
    self->rest[lane] = task->content;
}

static void take_block(scheduler *self, size_t lane)
{
    span *prefix = &self->prefix[lane];
    span *rest = &self->rest[lane];
    span taken = {0};
    if (rest->size > 0)
        take_span(rest, min_size(rest->size, BLAKE2B_BLOCK - prefix->size), &taken);
    self->lanes.count[lane] += prefix->size + taken.size;
    self->lanes.is_last[lane] = rest->size == 0 ? UINT64_MAX : 0;
    if (taken.size == BLAKE2B_BLOCK) {
        self->lanes.block[lane] = taken.data;
        return;
    }
    uint8_t *padded = memset(self->padded[lane], 0, BLAKE2B_BLOCK);
    if (prefix->size > 0)
        memcpy(padded, prefix->data, prefix->size);
    if (taken.size > 0)
        memcpy(padded + prefix->size, taken.data, taken.size);
    self->lanes.block[lane] = padded;
    prefix->size = 0;
}

/* Goes on for as long as no message comes to its last block, with little to do between blocks. */
static void compress_inner_blocks(scheduler *self, const blake2b_kernel *kernel)
{
    size_t least_left = SIZE_MAX;
    for (size_t lane = 0; lane < kernel->lane_count; lane++) {
        if (self->task[lane] != NULL)
            least_left = min_size(least_left, self->rest[lane].size);
    }
    if (least_left <= BLAKE2B_BLOCK)
        return;
    const size_t blocks = (least_left - 1) / BLAKE2B_BLOCK;
    size_t strides[BLAKE2B_MAX_LANES] = {0};
    for (size_t lane = 0; lane < kernel->lane_count; lane++) {
        span taken;
        if (self->task[lane] != NULL &&
            take_span(&self->rest[lane], blocks * BLAKE2B_BLOCK, &taken)) {
            self->lanes.block[lane] = taken.data;
            strides[lane] = BLAKE2B_BLOCK;
        }
    }
    for (size_t i = 0; i < blocks; i++) {
        for (size_t lane = 0; lane < BLAKE2B_MAX_LANES; lane++)
            self->lanes.count[lane] += BLAKE2B_BLOCK;
        kernel->compress(&self->lanes);
        for (size_t lane = 0; lane < BLAKE2B_MAX_LANES; lane++)
            self->lanes.block[lane] += strides[lane];
    }
}

static void finish_lane(scheduler *self, size_t lane)
{
    for (size_t i = 0; i < DIGEST_SIZE / 8; i++)
        put64(self->task[lane]->digest + 8 * i, self->lanes.chain[i][lane]);
    self->task[lane] = NULL;
}

static void finish_in_scalar_code(const scheduler *self, size_t lane)
{
    const digest_task *task = self->task[lane];
    blake2b_state state = {.count = self->lanes.count[lane]};
    for (size_t i = 0; i < 8; i++)
        state.chain[i] = self->lanes.chain[i][lane];
    blake2b_update(&state, self->rest[lane].data, self->rest[lane].size);
    blake2b_finish(&state, task->digest, DIGEST_SIZE);
}

void blake2b_each(const blake2b_kernel *kernel, const span *prefixes, const digest_task *tasks,
                  size_t count)
{
    scheduler self = {0};
    for (size_t lane = 0; lane < BLAKE2B_MAX_LANES; lane++)
        self.lanes.block[lane] = self.padded[lane];
    size_t started = 0;
    for (size_t finished = 0; count - finished > 1 || started < count;) {
        for (size_t lane = 0; lane < kernel->lane_count; lane++) {
            if (self.task[lane] == NULL && started < count) {
                start_lane(&self, lane, prefixes != NULL ? prefixes[started] : (span){0},
                           &tasks[started]);
                started++;
            }
            if (self.task[lane] != NULL)
                take_block(&self, lane);
        }
        kernel->compress(&self.lanes);
        compress_inner_blocks(&self, kernel);
        for (size_t lane = 0; lane < kernel->lane_count; lane++) {
            if (self.task[lane] != NULL && self.lanes.is_last[lane]) {
                finish_lane(&self, lane);
                finished++;
            }
        }
    }
    for (size_t lane = 0; lane < kernel->lane_count; lane++) {
        if (self.task[lane] != NULL)
            finish_in_scalar_code(&self, lane);
    }
}
