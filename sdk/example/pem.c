/* pem: an example unwrapper. Copy it and make it yours.
 * SPDX-License-Identifier: MIT
 *
 * A PEM file is a line "-----BEGIN ...", a body in base64, and a line "-----END ...". Base64 hides
 * its bytes from every method, so this decodes the body, which becomes an inner file. A photo in it
 * then reaches the jpeg codec. The recipe is the text around the body, as it stands. */
#include <pleat_codec.h>

#include <string.h>

enum { BYTES_PER_LINE = 48, LONGEST_FILE = 32 << 20 };

static const char begin[] = "-----BEGIN ";
static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/* With its line feed. Gives 0 if there is none. */
static size_t first_line_size(const uint8_t *text, size_t size)
{
    const uint8_t *end = (const uint8_t *)memchr(text, '\n', size);
    return end != NULL ? (size_t)(end - text) + 1 : 0;
}

/* Reads as far as the next '-', and skips all that is no digit. Gives the number of bytes. */
static size_t decode_base64(const uint8_t *text, size_t text_size, uint8_t *bytes)
{
    size_t size = 0;
    uint32_t bits = 0;
    unsigned bit_count = 0;
    for (size_t at = 0; at < text_size && text[at] != '-'; at++) {
        const char *digit = (const char *)memchr(digits, text[at], sizeof digits - 1);
        if (digit == NULL)
            continue;
        bits = bits << 6 | (uint32_t)(digit - digits);
        bit_count += 6;
        if (bit_count >= 8) {
            bit_count -= 8;
            bytes[size++] = (uint8_t)(bits >> bit_count);
        }
    }
    return size;
}

static size_t base64_size(size_t size)
{
    return (size + 2) / 3 * 4 + (size + BYTES_PER_LINE - 1) / BYTES_PER_LINE;
}

static void encode_base64(const uint8_t *bytes, size_t size, uint8_t *text)
{
    for (size_t at = 0; at < size; at += 3) {
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (at + i < size ? bytes[at + i] : 0U);
        for (size_t i = 0; i < 4; i++)
            *text++ = (uint8_t)(at + i <= size ? digits[bits >> (18 - 6 * i) & 63] : '=');
        if (at + 3 >= size || (at + 3) % BYTES_PER_LINE == 0)
            *text++ = '\n';
    }
}

static int recognise(pleat_file *file, const uint8_t *head, size_t head_size)
{
    file->part_size = LONGEST_FILE;
    return head_size >= strlen(begin) && memcmp(head, begin, strlen(begin)) == 0;
}

/* The whole file is one segment. Decoding only ever shrinks it, so its own size is room enough. */
static pleat_status cut(pleat_call *call, const uint8_t *raw, size_t raw_size, pleat_cut *result)
{
    (void)call;
    (void)raw;
    result->raw_size = raw_size;
    result->room = raw_size;
    return result->is_last ? PLEAT_OK : PLEAT_DECLINED;
}

static pleat_status unwrap(pleat_call *call, const uint8_t *raw, size_t raw_size,
                           pleat_segment *segment)
{
    (void)call;
    const size_t before = first_line_size(raw, raw_size);
    segment->inner_size = decode_base64(raw + before, raw_size - before, segment->inner);
    const size_t body = base64_size(segment->inner_size);
    if (before == 0 || body == 0 || body > raw_size - before)
        return PLEAT_DECLINED;

    /* Other line lengths or line ends would not come back. The recipe's buffer is free to try. */
    encode_base64(segment->inner, segment->inner_size, segment->recipe);
    if (memcmp(segment->recipe, raw + before, body) != 0)
        return PLEAT_DECLINED;
    memcpy(segment->recipe, raw, before);
    memcpy(segment->recipe + before, raw + before + body, raw_size - before - body);
    segment->recipe_size = raw_size - body;
    return PLEAT_OK;
}

static pleat_status rebuild(pleat_call *call, const uint8_t *recipe, size_t recipe_size,
                            const uint8_t *inner, size_t inner_size, uint8_t *raw, size_t raw_size)
{
    const size_t before = first_line_size(recipe, recipe_size);
    const size_t body = base64_size(inner_size);
    if (recipe_size + body != raw_size)
        return pleat_fail(call, PLEAT_DAMAGED, "the recipe and the body do not fill the file");
    memcpy(raw, recipe, before);
    encode_base64(inner, inner_size, raw + before);
    memcpy(raw + before + body, recipe + before, recipe_size - before);
    return PLEAT_OK;
}

static const pleat_recogniser recogniser = {sizeof recogniser, 0, recognise};

static const pleat_unwrapper pem = {
    .size = sizeof pem,
    .id = 1,
    .name = "pem",
    .summary = "the base64 body of a PEM file",
    .recogniser = &recogniser,
    .cut = cut,
    .unwrap = unwrap,
    .rebuild = rebuild,
};

static const pleat_unwrapper *const unwrappers[] = {&pem, NULL};
const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, NULL, NULL,
                                      unwrappers};
