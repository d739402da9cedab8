/* A toy filter with one fault, chosen by -DFAULT=NAME. Any -DDESCRIPTOR=.field=value overrides a
 * field of the filter. */
#include "tests/abi/v2/toy_filters.h"

#include <stdbool.h>
#include <stdlib.h>

typedef enum fault {
    NO_FAULT,
    LOSES_EVERYTHING,
    LOSES_A_BIT,
    WRONG_AT_A_LOW_VALUE,
    WRONG_ON_RIFF,
    READS_PAST_DATA,
    TRUSTS_WORKSPACE,
    ABORTS_ON_STRANGE_INPUT,
    CRASHES_IN_DECODE,
    FORGETS_ITS_STATE,
    HOLDS_BACK_TOO_MUCH
} fault;

#ifndef FAULT
#define FAULT NO_FAULT
#endif
#ifndef DESCRIPTOR
#define DESCRIPTOR
#endif

static bool has(fault which)
{
    return which == FAULT;
}

static pleat_status both_ways(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    if (has(FORGETS_ITS_STATE))
        memset(cursor->state, 0, sizeof cursor->state);
    if (has(READS_PAST_DATA))
        (void)*(volatile uint8_t *)(data + size);
    if (has(TRUSTS_WORKSPACE) && size > 1)
        data[0] ^= *(const uint8_t *)call->workspace;
    return toy_swap(call, cursor, data, size);
}

static pleat_status encode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    const bool is_riff = size > 4 && memcmp(data, "RIFF", 4) == 0;
    if (has(LOSES_EVERYTHING))
        memset(data, 0, size - size % 2);
    if (size > 1 && (has(LOSES_A_BIT) || (has(WRONG_ON_RIFF) && is_riff) ||
                     (has(WRONG_AT_A_LOW_VALUE) && call->options[0] == INT64_MIN + 3)))
        data[0] |= 1;
    const pleat_status status = both_ways(call, cursor, data, size);
    if (has(HOLDS_BACK_TOO_MUCH))
        cursor->unfinished = (uint32_t)size + 1;
    return status;
}

static pleat_status decode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    /* The encoder would have swapped the start of this run of numbers. */
    if (has(CRASHES_IN_DECODE) ||
        (has(ABORTS_ON_STRANGE_INPUT) && size > 4 && memcmp(data, "\0\1\2\3", 4) == 0))
        abort();
    return both_ways(call, cursor, data, size);
}

static const pleat_filter shaky = {.size = sizeof shaky,
                                   .name = "shaky",
                                   .summary = "a toy with a fault",
                                   .encode = encode,
                                   .decode = decode,
                                   .options = toy_mirror_options,
                                   .workspace_size = toy_mirror_workspace,
                                   .is_resumable = 1,
                                   DESCRIPTOR};

static const pleat_filter *const filters[] = {&shaky, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, NULL, filters,
                                      NULL};
