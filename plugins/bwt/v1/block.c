#include "plugins/bwt/v1/column.h"
#include "plugins/bwt/versions.h"

/* The model comes first in the workspace, and then that of the transform. */
static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    (void)call;
    return sizeof(model) + (task == PLEAT_ENCODE ? bwt_forward_workspace(raw_size)
                                                 : bwt_inverse_workspace(raw_size));
}

static pleat_status encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size)
{
    model *const scratch = call->workspace;
    const bwt_column column = bwt_forward(raw, (uint32_t)raw_size, scratch + 1);
    *coded_size = encode_column(call, scratch, column, coded, capacity);
    return *coded_size <= capacity ? PLEAT_OK : PLEAT_NO_ROOM;
}

static pleat_status decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                           size_t raw_size)
{
    model *const scratch = call->workspace;
    bwt_column column = {.last = raw, .size = (uint32_t)raw_size};
    const char *const fault =
        decode_column(call, scratch, coded, coded_size, raw, column.size, &column.origin);
    if (fault != NULL)
        return pleat_fail(call, PLEAT_DAMAGED, fault);
    bwt_inverse(column, raw, scratch + 1);
    return PLEAT_OK;
}

const pleat_block_codec v1_block = {sizeof v1_block, workspace_size, encode, decode};
