/* The delta filter: each byte less the one a fixed distance before it. Samples of sound, pixels and
 * counters change slowly, so their differences are small and few.
 *
 * The cursor's state holds the last `distance` plain bytes before the data, at first zeros. */
#include "plugins/filters/filters.h"

#include <string.h>

enum { MAX_DISTANCE = 256, STRIDE = 32 };
enum { OPTION_DISTANCE };

_Static_assert(sizeof((pleat_cursor *)0)->state >= MAX_DISTANCE, "the history fits the cursor");

static void remember(uint8_t *history, size_t distance, const uint8_t *plain, size_t size)
{
    const size_t fresh = size < distance ? size : distance;
    memmove(history, history + fresh, distance - fresh);
    memcpy(history + distance - fresh, plain + size - fresh, fresh);
}

/* From the end backwards, so that the earlier bytes are still plain when they are needed. Strides
 * go through a copy, which lets the compiler use vectors although the bytes overlap. */
static pleat_status encode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    const size_t distance = (size_t)call->options[OPTION_DISTANCE];
    uint8_t before[MAX_DISTANCE];
    memcpy(before, cursor->state, distance);
    remember((uint8_t *)cursor->state, distance, data, size);
    size_t end = size;
    for (; end >= distance + STRIDE; end -= STRIDE) {
        uint8_t *const stride = data + end - STRIDE;
        uint8_t earlier[STRIDE];
        memcpy(earlier, stride - distance, STRIDE);
        for (size_t i = 0; i < STRIDE; i++)
            stride[i] = (uint8_t)(stride[i] - earlier[i]);
    }
    while (end-- > 0)
        data[end] = (uint8_t)(data[end] - (end >= distance ? data[end - distance] : before[end]));
    return PLEAT_OK;
}

static pleat_status decode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    const size_t distance = (size_t)call->options[OPTION_DISTANCE];
    uint8_t *const history = (uint8_t *)cursor->state;
    for (size_t at = 0; at < size && at < distance; at++)
        data[at] = (uint8_t)(data[at] + history[at]);
    for (size_t at = distance; at < size; at++)
        data[at] = (uint8_t)(data[at] + data[at - distance]);
    remember(history, distance, data, size);
    return PLEAT_OK;
}

static const pleat_option distance = {
    .size = sizeof distance,
    .name = "distance",
    .help = "the bytes in one sample or pixel, such as 4 for 16-bit stereo",
    .min = 1,
    .max = MAX_DISTANCE,
    .default_value = 1,
};

static const pleat_option *const options[] = {[OPTION_DISTANCE] = &distance, NULL};

const pleat_filter delta_filter = {
    .size = sizeof delta_filter,
    .id = FILTER_ID_DELTA,
    .name = "delta",
    .summary = "for sound, bitmaps and tables of numbers",
    .encode = encode,
    .decode = decode,
    .options = options,
    .is_resumable = 1,
};
