#include "formats/sevenzip/folder.h"

/* Which inputs and outputs have been connected so far. */
typedef struct wiring {
    size_t input_count;
    bool input_is_bound[SEVENZIP_MAX_CODERS];
    bool output_is_bound[SEVENZIP_MAX_CODERS];
} wiring;

static bool parse_coder(sevenzip_parser *from, sevenzip_coder *coder, wiring *wires)
{
    const uint8_t flags = read_u8(&from->fields);
    const span id = read_bytes(&from->fields, flags & SEVENZIP_CODER_ID_SIZE);
    if ((flags & SEVENZIP_CODER_RESERVED) != 0 || id.size > sizeof coder->method)
        return parser_lacks(from, "a coder of an unknown form");
    for (size_t i = 0; i < id.size; i++)
        coder->method = coder->method << 8 | id.data[i];
    const bool is_complex = (flags & SEVENZIP_CODER_IS_COMPLEX) != 0;
    const uint64_t inputs = is_complex ? parser_number(from) : 1;
    if (is_complex && parser_number(from) != 1)
        return parser_lacks(from, "a coder with several outputs");
    if (inputs == 0 || inputs > SEVENZIP_MAX_CODERS - wires->input_count)
        return parser_reject(from, "a coder has an impossible number of inputs");
    coder->first_input = (uint8_t)wires->input_count;
    coder->input_count = (uint8_t)inputs;
    wires->input_count += coder->input_count;
    if ((flags & SEVENZIP_CODER_HAS_PROPERTIES) != 0)
        coder->properties = read_bytes(&from->fields, parser_number(from));
    return !from->fields.is_broken;
}

static bool bind(sevenzip_parser *from, bool *is_bound, size_t count, uint64_t index)
{
    if (from->fields.is_broken || index >= count || is_bound[index])
        return parser_reject(from, "a folder's coders are wrongly connected");
    is_bound[index] = true;
    return true;
}

/* At least one must be unbound. */
static uint8_t first_unbound(const bool *is_bound)
{
    uint8_t index = 0;
    while (is_bound[index])
        index++;
    return index;
}

static bool parse_connections(sevenzip_parser *from, sevenzip_folder *folder, wiring *wires)
{
    for (size_t pair = 1; pair < folder->coder_count; pair++) {
        const uint64_t in = parser_number(from);
        const uint64_t out = parser_number(from);
        if (!bind(from, wires->input_is_bound, wires->input_count, in) ||
            !bind(from, wires->output_is_bound, folder->coder_count, out))
            return false;
        folder->inputs[in] = (sevenzip_input){.index = (uint8_t)out};
    }
    folder->main_coder = first_unbound(wires->output_is_bound);
    folder->pack_count = (uint8_t)(wires->input_count - (folder->coder_count - 1U));
    for (uint8_t pack = 0; pack < folder->pack_count; pack++) {
        const uint64_t in =
            folder->pack_count > 1 ? parser_number(from) : first_unbound(wires->input_is_bound);
        if (!bind(from, wires->input_is_bound, wires->input_count, in))
            return false;
        folder->inputs[in] = (sevenzip_input){.is_packed = true, .index = pack};
    }
    return true;
}

/* Every output is bound at most once, so the root never leads to coders that form a circle. */
static size_t count_reachable(const sevenzip_folder *folder)
{
    uint8_t found[SEVENZIP_MAX_CODERS] = {folder->main_coder};
    size_t count = 1;
    for (size_t next = 0; next < count; next++) {
        const sevenzip_coder *coder = &folder->coders[found[next]];
        for (size_t i = 0; i < coder->input_count; i++) {
            const sevenzip_input in = folder->inputs[coder->first_input + i];
            if (!in.is_packed)
                found[count++] = in.index;
        }
    }
    return count;
}

bool sevenzip_parse_folder(sevenzip_parser *from, sevenzip_folder *into)
{
    const size_t count = parser_count(from);
    if (count == 0 || count > SEVENZIP_MAX_CODERS)
        return parser_reject(from, "a folder has an impossible number of coders");
    *into = (sevenzip_folder){.coders = parser_allocate(from, count, sizeof *into->coders),
                              .coder_count = (uint8_t)count,
                              .substream_count = 1};
    wiring wires = {0};
    for (size_t i = 0; into->coders != NULL && i < count; i++) {
        if (!parse_coder(from, &into->coders[i], &wires))
            return false;
        into->is_encrypted |= into->coders[i].method == SEVENZIP_AES;
    }
    into->inputs = parser_allocate(from, wires.input_count, sizeof *into->inputs);
    return into->coders != NULL && into->inputs != NULL && parse_connections(from, into, &wires) &&
           (count_reachable(into) == count || parser_reject(from, "coders form a circle"));
}
