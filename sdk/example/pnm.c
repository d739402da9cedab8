/* pnm: an example filter that knows a kind of file. Copy it and make it yours.
 * SPDX-License-Identifier: MIT
 *
 * A binary PGM or PPM image is a line or two of text and then rows of pixels. In a photo or a scan,
 * a pixel is close to left + above - above left. This replaces each byte with its difference from
 * that guess, and the small numbers that remain pack far better. It needs the length of a row,
 * which only the header tells. So recognise() reads that, and passes it on as an option. */
#include <pleat_codec.h>

#include <string.h>

enum { OPTION_PIXEL, OPTION_WIDTH };
enum { MAX_PIXEL = 6, MAX_NUMBER = 65535 };

/* Reads the header's next number, after any spaces and comments. Gives 0 if there is none. */
static int64_t read_number(const uint8_t *head, size_t head_size, size_t *at)
{
    for (int in_comment = 0; *at < head_size; ++*at) {
        in_comment = head[*at] == '#' || (in_comment && head[*at] != '\n');
        if (!in_comment && head[*at] > ' ')
            break;
    }
    int64_t number = 0;
    for (; *at < head_size && head[*at] >= '0' && head[*at] <= '9'; ++*at) {
        number = number * 10 + (head[*at] - '0');
        if (number > MAX_NUMBER)
            return 0;
    }
    return number;
}

/* The header is "P5" for grey or "P6" for colour, the width, the height and the brightest value. */
static int recognise(pleat_file *file, const uint8_t *head, size_t head_size)
{
    if (head_size < 2 || (memcmp(head, "P5", 2) != 0 && memcmp(head, "P6", 2) != 0))
        return 0;
    size_t at = 2;
    const int64_t width = read_number(head, head_size, &at);
    const int64_t height = read_number(head, head_size, &at);
    const int64_t brightest = read_number(head, head_size, &at);
    const int64_t channels = head[1] == '6' ? 3 : 1;
    file->options[OPTION_PIXEL] = brightest > UINT8_MAX ? 2 * channels : channels;
    file->options[OPTION_WIDTH] = width;
    return width > 0 && height > 0 && brightest > 0;
}

static void subtract_earlier(uint8_t *data, size_t size, size_t distance)
{
    for (size_t at = size; at-- > distance;)
        data[at] = (uint8_t)(data[at] - data[at - distance]);
}

static void add_earlier(uint8_t *data, size_t size, size_t distance)
{
    for (size_t at = distance; at < size; at++)
        data[at] = (uint8_t)(data[at] + data[at - distance]);
}

/* Only distances count, so it does not matter where in the file a part begins. */
static pleat_status encode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)cursor;
    const size_t pixel = (size_t)call->options[OPTION_PIXEL];
    subtract_earlier(data, size, pixel * (size_t)call->options[OPTION_WIDTH]);
    subtract_earlier(data, size, pixel);
    return PLEAT_OK;
}

static pleat_status decode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)cursor;
    const size_t pixel = (size_t)call->options[OPTION_PIXEL];
    add_earlier(data, size, pixel);
    add_earlier(data, size, pixel * (size_t)call->options[OPTION_WIDTH]);
    return PLEAT_OK;
}

static const pleat_option pixel_option = {
    sizeof pixel_option, "pixel", "the bytes in a pixel", 1, MAX_PIXEL, 3, NULL};
static const pleat_option width_option = {
    sizeof width_option, "width", "the pixels in a row", 1, MAX_NUMBER, 640, NULL};
static const pleat_option *const options[] = {&pixel_option, &width_option, NULL};

static const pleat_recogniser recogniser = {sizeof recogniser, 0, recognise};

static const pleat_filter pnm = {
    .size = sizeof pnm,
    .id = 1,
    .name = "pnm",
    .summary = "for binary PGM and PPM images",
    .encode = encode,
    .decode = decode,
    .options = options,
    .recogniser = &recogniser,
};

static const pleat_filter *const filters[] = {&pnm, NULL};
const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, NULL, filters,
                                      NULL};
