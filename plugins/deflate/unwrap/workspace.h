/* The memory of the unwrappers' calls.
 *
 * A portion's buffers lie back to back, and are laid out anew for each. So a short stream touches
 * only the start of the workspace, which counts where that is in huge pages. */
#ifndef PLEAT_DEFLATE_UNWRAP_WORKSPACE_H
#define PLEAT_DEFLATE_UNWRAP_WORKSPACE_H

#include "plugins/deflate/predict/matcher.h"
#include "plugins/deflate/unwrap/plan.h"

typedef struct unwrap_workspace {
    matcher finder;
    parsed_portion parsed;
    _Alignas(token) uint8_t buffers[];
} unwrap_workspace;

enum { MAX_TEXT_SIZE = WINDOW_SIZE + MAX_PORTION, BUFFER_ALIGNMENT = 64 };

/* Where each buffer after the text begins, and where the last one ends. */
typedef struct buffer_layout {
    size_t coded; /* it has a byte to spare */
    size_t corrections;
    size_t tokens;
    size_t end;
} buffer_layout;

static inline size_t offset_after(size_t offset, size_t size)
{
    return offset + size + -size % BUFFER_ALIGNMENT;
}

static inline buffer_layout lay_out_buffers(size_t text_size, size_t coded_size)
{
    buffer_layout at = {.coded = offset_after(0, TEXT_SLACK + text_size + TEXT_SLACK)};
    at.corrections = offset_after(at.coded, coded_size + 1);
    at.tokens = offset_after(at.corrections, corrections_room(coded_size));
    at.end = offset_after(at.tokens, (text_size + TOKEN_BATCH) * sizeof(token));
    return at;
}

static inline uint8_t *text_of(unwrap_workspace *memory)
{
    return memory->buffers + TEXT_SLACK;
}

#endif
