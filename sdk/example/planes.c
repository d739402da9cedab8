/* planes: an example filter for pleat. Copy it and make it yours. SPDX-License-Identifier: MIT
 *
 * In a table of numbers the high bytes resemble each other, and so do the low ones. This puts the
 * first bytes of all the numbers together, then their second bytes, and so on. */
#include <pleat_codec.h>

#include <string.h>

static size_t workspace_size(size_t size)
{
    return size;
}

/* Moves a table of `rows` by `columns` bytes over its diagonal. What is left over stays behind it.
 */
static pleat_status transpose(pleat_call *call, uint8_t *data, size_t rows, size_t columns)
{
    const uint8_t *copy = (const uint8_t *)memcpy(call->workspace, data, rows * columns);
    for (size_t row = 0; row < rows; row++) {
        for (size_t column = 0; column < columns; column++)
            data[column * rows + row] = copy[row * columns + column];
    }
    return PLEAT_OK;
}

static pleat_status encode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)cursor;
    return transpose(call, data, size / (size_t)call->options[0], (size_t)call->options[0]);
}

static pleat_status decode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)cursor;
    return transpose(call, data, (size_t)call->options[0], size / (size_t)call->options[0]);
}

static const pleat_option width = {sizeof width, "width", "the bytes in a number", 2, 64, 4, NULL};
static const pleat_option *const options[] = {&width, NULL};
static const pleat_filter planes = {
    sizeof planes,  1, "planes", "for tables of numbers", encode, decode, options,
    workspace_size, 0, NULL};
static const pleat_filter *const filters[] = {&planes, NULL};
const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, NULL, filters,
                                      NULL};
