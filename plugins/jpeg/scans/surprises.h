/* The choices that a JPEG encoder is free to make, and that the coefficients do not tell: padding
 * bits, fill bytes, and where to cut a run of empty blocks.
 *
 * Encoders are creatures of habit. So each choice is expected to be as the last of its kind in the
 * scan was, or at first as libjpeg makes it. The payload lists only the surprises, each as the
 * number of expected choices before it, and the new habit. Most files have none. */
#ifndef PLEAT_JPEG_SURPRISES_H
#define PLEAT_JPEG_SURPRISES_H

#include "plugins/common/byte_stream.h"
#include "plugins/common/compiler.h"

typedef uint32_t habit;

typedef struct surprise_log {
    byte_sink list;
    uint64_t expected; /* choices since the last surprise */
} surprise_log;

static inline void log_choice(surprise_log *log, habit *usual, habit choice)
{
    if (LIKELY(choice == *usual)) {
        log->expected++;
        return;
    }
    put_number(&log->list, log->expected);
    put_number(&log->list, choice);
    log->expected = 0;
    *usual = choice;
}

typedef struct surprise_replay {
    byte_source list;
    uint64_t expected; /* choices before the next surprise */
} surprise_replay;

static inline void await_surprise(surprise_replay *replay)
{
    replay->expected =
        bytes_left(&replay->list) > 0 ? take_number(&replay->list, UINT64_MAX) : UINT64_MAX;
}

static inline surprise_replay start_replay(byte_source list)
{
    surprise_replay replay = {.list = list};
    await_surprise(&replay);
    return replay;
}

/* Whether every surprise has come. No number in the list is anywhere near as large as this. */
static inline bool is_replay_over(const surprise_replay *replay)
{
    return is_used_up(&replay->list) && replay->expected > UINT64_MAX / 2;
}

static inline habit replay_choice(surprise_replay *replay, habit *usual)
{
    if (UNLIKELY(replay->expected-- == 0)) {
        *usual = (habit)take_number(&replay->list, UINT32_MAX);
        await_surprise(replay);
    }
    return *usual;
}

#endif
