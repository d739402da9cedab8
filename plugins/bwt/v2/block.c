/* A block goes through four stages, of which the first two are left out where they do not pay:
 *
 *     raw --words.h--> spelled --repeats.h--> rest --common/bwt.h--> column --column.h--> streams
 */
#include "plugins/bwt/v2/column.h"
#include "plugins/bwt/v2/repeats.h"
#include "plugins/bwt/v2/words.h"
#include "plugins/bwt/versions.h"

/* The header's fields: three sizes of 4 bytes, and the marker. The list of lengths follows it, and
 * then the column. A stage was left out if its output is as long as its input. */
enum {
    SPELLED_SIZE_AT = 0,
    REST_SIZE_AT = 4,
    LENGTHS_SIZE_AT = 8,
    MARKER_AT = 12,
    HEADER_SIZE = 13
};

/* Scratch memory for the first two stages. */
typedef union tables {
    word_counts words;
    repeat_table repeats;
} tables;

enum { ALIGNMENT = 64 };

static size_t aligned(size_t size)
{
    return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* Sorting takes five bytes for each of the text, and a shortened copy takes one more. So a large
 * block has to lose a sixth of its size, or shortening it would cost memory. */
static size_t longest_shortened(size_t raw_size)
{
    enum { SMALL = 4 << 20 };
    const size_t small = raw_size < SMALL ? raw_size : SMALL;
    return larger(raw_size / 6 * 5, small);
}

/* The workspace has the model, and then a space that each stage lays out anew:
 *
 *     to shorten:   the rest | the lengths | the tables | the spelled text
 *     to sort:      the rest | the base of the streams' buffer | the workspace of the sort
 *     to invert:    the workspace of the inverse
 *     to lengthen:  the spelled text | the tables */
static size_t tables_offset(pleat_task task, size_t raw_size)
{
    return aligned(task == PLEAT_ENCODE ? 2 * raw_size : raw_size);
}

static size_t sorting_space(size_t raw_size)
{
    const size_t longest = longest_shortened(raw_size);
    return STREAM_BUFFER_BASE + larger(aligned(longest) + bwt_forward_workspace(longest),
                                       bwt_forward_workspace(raw_size));
}

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    (void)call;
    const size_t tables_end = tables_offset(task, raw_size) + sizeof(tables);
    if (task != PLEAT_ENCODE)
        return sizeof(model) + larger(tables_end, bwt_inverse_workspace(raw_size));
    return sizeof(model) + larger(tables_end + MAX_ALPHABET_SIZE + 2 * raw_size + SPELLING_SLACK,
                                  sorting_space(raw_size));
}

/* Returns the spelled text, or `raw` if that is no longer. */
static text try_words(tables *scratch, text raw, uint8_t *spelled)
{
    alphabet_entry alphabet[CODES];
    if (!choose_alphabet(&scratch->words, raw, alphabet))
        return raw;
    const size_t size = spell_words(alphabet, raw, spelled);
    return size < raw.size ? (text){spelled, size} : raw;
}

/* Removes repeats if there seem to be enough to matter and to cut the text to `longest`. */
static deduplicated try_repeats(tables *scratch, text whole, size_t longest, uint8_t *rest,
                                uint8_t *lengths)
{
    enum { LEAST_SHARE = 40 };
    const size_t estimate = estimate_repeats(&scratch->repeats, whole);
    if (estimate >= whole.size / LEAST_SHARE && whole.size <= longest + estimate) {
        const deduplicated made = remove_repeats(&scratch->repeats, whole, rest, lengths);
        if (made.rest.size + made.lengths.size < whole.size)
            return made;
    }
    return (deduplicated){.rest = whole, .lengths = {lengths, 0}};
}

typedef struct shortened_block {
    size_t spelled_size;
    deduplicated parts; /* its rest is `raw` itself, or lies at the start of `space` */
} shortened_block;

static shortened_block shorten(text raw, uint8_t *space)
{
    tables *const scratch = (void *)(space + tables_offset(PLEAT_ENCODE, raw.size));
    const size_t longest = longest_shortened(raw.size);
    uint8_t *const lengths = space + raw.size;
    const text spelled = try_words(scratch, raw, (uint8_t *)(scratch + 1));
    deduplicated parts = try_repeats(scratch, spelled, longest, space, lengths);
    if (parts.rest.size > longest)
        return (shortened_block){raw.size, {.rest = raw, .lengths = {lengths, 0}}};
    if (parts.rest.bytes != raw.bytes && parts.rest.bytes != space)
        parts.rest.bytes = memcpy(space, parts.rest.bytes, parts.rest.size);
    return (shortened_block){spelled.size, parts};
}

static pleat_status encode(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size)
{
    model *const scratch = call->workspace;
    uint8_t *const space = (uint8_t *)(scratch + 1);
    const shortened_block block = shorten((text){raw, raw_size}, space);
    const text rest = block.parts.rest;
    const size_t column_at = HEADER_SIZE + block.parts.lengths.size;
    if (column_at > capacity)
        return PLEAT_NO_ROOM;
    store_le32(coded + SPELLED_SIZE_AT, (uint32_t)block.spelled_size);
    store_le32(coded + REST_SIZE_AT, (uint32_t)rest.size);
    store_le32(coded + LENGTHS_SIZE_AT, (uint32_t)block.parts.lengths.size);
    coded[MARKER_AT] = block.parts.marker;
    memcpy(coded + HEADER_SIZE, block.parts.lengths.bytes, block.parts.lengths.size);

    uint8_t *const buffer = space + (rest.bytes == raw ? 0 : aligned(rest.size));
    const bwt_column column =
        bwt_forward(rest.bytes, (uint32_t)rest.size, buffer + STREAM_BUFFER_BASE);
    const size_t size =
        v2_encode_column(call, scratch, column, buffer, coded + column_at, capacity - column_at);
    if (size > capacity - column_at)
        return PLEAT_NO_ROOM;
    *coded_size = column_at + size;
    return PLEAT_OK;
}

/* The rest is to be decoded into `raw`. Returns NULL, or the fault. */
static const char *read_header(text coded, text raw, shortened_block *block)
{
    if (coded.size < HEADER_SIZE)
        return "the payload ends early";
    *block = (shortened_block){
        .spelled_size = load_le32(coded.bytes + SPELLED_SIZE_AT),
        .parts.rest = {raw.bytes, load_le32(coded.bytes + REST_SIZE_AT)},
        .parts.lengths = {coded.bytes + HEADER_SIZE, load_le32(coded.bytes + LENGTHS_SIZE_AT)},
        .parts.marker = coded.bytes[MARKER_AT],
    };
    const deduplicated *const parts = &block->parts;
    if (parts->lengths.size > coded.size - HEADER_SIZE)
        return "the payload ends early";
    if (block->spelled_size > raw.size || parts->rest.size > block->spelled_size)
        return "a stage is longer than the block";
    if (parts->rest.size == block->spelled_size && (parts->lengths.size != 0 || parts->marker != 0))
        return "the repeats do not fit the block";
    return NULL;
}

/* Turns the rest, which lies in `raw`, into the block. Returns NULL, or the fault. */
static const char *lengthen(shortened_block block, uint8_t *space, uint8_t *raw, size_t raw_size)
{
    tables *const scratch = (void *)(space + tables_offset(PLEAT_DECODE, raw_size));
    if (block.parts.rest.size == raw_size)
        return NULL;
    if (block.parts.rest.size == block.spelled_size)
        memcpy(space, raw, block.spelled_size);
    else if (!restore_repeats(&scratch->repeats, block.parts, space, block.spelled_size))
        return "the repeats do not fit the block";
    if (block.spelled_size == raw_size)
        memcpy(raw, space, raw_size);
    else if (!expand_words((text){space, block.spelled_size}, raw, raw_size))
        return "the words do not fit the block";
    return NULL;
}

static pleat_status decode(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                           size_t raw_size)
{
    model *const scratch = call->workspace;
    shortened_block block;
    const char *fault = read_header((text){coded, coded_size}, (text){raw, raw_size}, &block);
    if (fault != NULL)
        return pleat_fail(call, PLEAT_DAMAGED, fault);
    const size_t column_at = HEADER_SIZE + block.parts.lengths.size;
    bwt_column column = {.last = raw, .size = (uint32_t)block.parts.rest.size};
    fault = v2_decode_column(call, scratch, coded + column_at, coded_size - column_at, raw,
                             column.size, &column.origin);
    if (fault == NULL) {
        bwt_inverse(column, raw, scratch + 1);
        fault = lengthen(block, (uint8_t *)(scratch + 1), raw, raw_size);
    }
    return fault == NULL ? PLEAT_OK : pleat_fail(call, PLEAT_DAMAGED, fault);
}

const pleat_block_codec v2_block = {sizeof v2_block, workspace_size, encode, decode};
