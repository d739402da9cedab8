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
    uint8_t padded[BLAKE2B_MAX_LANES][BLAKE2B_BLOCK];
} scheduler;

static void start_lane(scheduler *self, size_t lane, const digest_task *task)
{
    blake2b_state fresh;
    blake2b_start(&fresh, DIGEST_SIZE);
    for (size_t i = 0; i < 8; i++)
        self->lanes.chain[i][lane] = fresh.chain[i];
    self->lanes.count[lane] = 0;
    self->lanes.is_last[lane] = 0;
    self->task[lane] = task;
}

static void take_block(scheduler *self, size_t lane)
{
    const span content = self->task[lane]->content;
    const size_t done = (size_t)self->lanes.count[lane];
    const size_t left = content.size - done;
    self->lanes.count[lane] += min_size(left, BLAKE2B_BLOCK);
    if (left > BLAKE2B_BLOCK) {
        self->lanes.block[lane] = content.data + done;
        return;
    }
    memset(self->padded[lane], 0, BLAKE2B_BLOCK);
    if (left > 0)
        memcpy(self->padded[lane], content.data + done, left);
    self->lanes.block[lane] = self->padded[lane];
    self->lanes.is_last[lane] = UINT64_MAX;
}

/* Goes on for as long as no message comes to its last block, with little to do between blocks. */
static void compress_inner_blocks(scheduler *self, const blake2b_kernel *kernel)
{
    uint64_t least_left = UINT64_MAX;
    size_t strides[BLAKE2B_MAX_LANES] = {0};
    for (size_t lane = 0; lane < kernel->lane_count; lane++) {
        const digest_task *task = self->task[lane];
        if (task != NULL) {
            least_left = min_u64(least_left, task->content.size - self->lanes.count[lane]);
            strides[lane] = BLAKE2B_BLOCK;
        }
    }
    for (; least_left > BLAKE2B_BLOCK; least_left -= BLAKE2B_BLOCK) {
        for (size_t lane = 0; lane < BLAKE2B_MAX_LANES; lane++) {
            self->lanes.block[lane] += strides[lane];
            self->lanes.count[lane] += BLAKE2B_BLOCK;
        }
        kernel->compress(&self->lanes);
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
    const size_t done = (size_t)self->lanes.count[lane];
    blake2b_state state = {.count = done};
    for (size_t i = 0; i < 8; i++)
        state.chain[i] = self->lanes.chain[i][lane];
    if (task->content.size > 0)
        blake2b_update(&state, task->content.data + done, task->content.size - done);
    blake2b_finish(&state, task->digest, DIGEST_SIZE);
}

void blake2b_each(const blake2b_kernel *kernel, const digest_task *tasks, size_t count)
{
    scheduler self = {0};
    for (size_t lane = 0; lane < BLAKE2B_MAX_LANES; lane++)
        self.lanes.block[lane] = self.padded[lane];
    size_t started = 0;
    for (size_t finished = 0; count - finished > 1 || started < count;) {
        for (size_t lane = 0; lane < kernel->lane_count; lane++) {
            if (self.task[lane] == NULL && started < count)
                start_lane(&self, lane, &tasks[started++]);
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
