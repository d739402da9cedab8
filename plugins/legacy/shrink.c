/* Shrink (APPNOTE 5.1) is LZW with codes of 9 to 13 bits, which the encoder steers by an escape
 * code: it says when codes get wider, and when the leaves of the phrase tree are to be freed.
 *
 * A new phrase takes the lowest free code. The first one after a clearing extends a phrase that may
 * just have been freed, and means something again only once that code is reused. So a phrase is
 * kept as (prefix code, last byte) and spelled out when it is used, never earlier. Such links can
 * form a loop, which is harmless until a damaged stream uses it. */
#include "plugins/legacy/channel.h"
#include "plugins/legacy/legacy.h"

#include <string.h>

enum {
    ESCAPE = 256,
    FIRST_PHRASE = 257,
    ESCAPE_WIDEN = 1,
    ESCAPE_CLEAR = 2,
    MIN_WIDTH = 9,
    MAX_WIDTH = 13,
    CODES = 1 << MAX_WIDTH,
    NO_CODE = CODES
};

typedef struct shrink {
    channel ends;
    unsigned width;
    unsigned lowest_free;   /* NO_CODE where the table is full */
    unsigned untouched;     /* no code from here on is in use, whatever the arrays hold */
    uint16_t prefix[CODES]; /* NO_CODE for a free code */
    uint8_t last_byte[CODES];
    bool is_prefix[CODES];
    uint8_t spelling[CODES];
} shrink;

_Static_assert(sizeof(shrink) <= LEGACY_WORKSPACE_SIZE, "the state must fit the workspace");

static bool is_free(const shrink *state, unsigned code)
{
    return code >= state->untouched || state->prefix[code] == NO_CODE;
}

static void find_free_code(shrink *state, unsigned from)
{
    while (!is_free(state, from))
        from++;
    state->lowest_free = from;
}

static void free_leaves(shrink *state)
{
    const unsigned end = state->untouched;
    memset(state->is_prefix, false, end);
    for (unsigned code = FIRST_PHRASE; code < end; code++) {
        if (state->prefix[code] != NO_CODE)
            state->is_prefix[state->prefix[code]] = true;
    }
    state->untouched = FIRST_PHRASE;
    for (unsigned code = FIRST_PHRASE; code < end; code++) {
        if (!state->is_prefix[code])
            state->prefix[code] = NO_CODE;
        if (state->prefix[code] != NO_CODE)
            state->untouched = code + 1;
    }
    find_free_code(state, FIRST_PHRASE);
}

static void obey_escape(shrink *state)
{
    const unsigned order = channel_read(&state->ends, state->width);
    if (order == ESCAPE_WIDEN && state->width < MAX_WIDTH)
        state->width++;
    else if (order == ESCAPE_CLEAR)
        free_leaves(state);
    else
        channel_damaged(&state->ends, "an escape code is invalid");
}

/* Writes a phrase, and returns its first byte. */
static uint8_t write_phrase(shrink *state, unsigned code)
{
    size_t length = 0;
    for (; code >= FIRST_PHRASE; code = state->prefix[code]) {
        if (is_free(state, code) || length == CODES) {
            channel_damaged(&state->ends, "a code stands for no phrase");
            return 0;
        }
        state->spelling[length++] = state->last_byte[code];
    }
    channel_write(&state->ends, (uint8_t)code);
    while (length > 0)
        channel_write(&state->ends, state->spelling[--length]);
    return (uint8_t)code;
}

/* Returns the new phrase's code, or NO_CODE where the table is full. */
static unsigned add_phrase(shrink *state, unsigned prefix, uint8_t last_byte)
{
    const unsigned code = state->lowest_free;
    if (code == NO_CODE)
        return NO_CODE;
    state->prefix[code] = (uint16_t)prefix;
    state->last_byte[code] = last_byte;
    if (code == state->untouched)
        state->untouched++;
    find_free_code(state, code + 1);
    return code;
}

pleat_status shrink_decode(pleat_call *call, pleat_io *io)
{
    shrink *state = call->workspace;
    channel_open(&state->ends, call, io);
    state->width = MIN_WIDTH;
    state->lowest_free = state->untouched = FIRST_PHRASE;

    unsigned previous = NO_CODE;
    uint8_t first_byte = 0;
    while (channel_is_open(&state->ends)) {
        const unsigned code = channel_read(&state->ends, state->width);
        if (code == ESCAPE) {
            obey_escape(state);
            continue;
        }
        /* The new phrase ends in the first byte of this one, which may itself use the new phrase.
         * In that case it starts as the previous one did, so that byte serves for the meantime. */
        const unsigned added =
            previous != NO_CODE ? add_phrase(state, previous, first_byte) : NO_CODE;
        first_byte = write_phrase(state, code);
        if (added != NO_CODE)
            state->last_byte[added] = first_byte;
        previous = code;
    }
    return channel_close(&state->ends);
}
