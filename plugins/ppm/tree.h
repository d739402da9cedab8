/* The contexts seen so far, and the counts of the bytes that followed each.
 *
 * A context links to its suffix, which is one byte shorter, and each of its entries links to the
 * context that follows that byte, so no context is ever searched for. Most long contexts occur just
 * once. Those are not built: the entry holds the position in the text instead, and the context is
 * made from there if it comes up again.
 *
 * Two invariants carry the design. Every byte in a context is in its suffix too. And entries never
 * move within their context, so each can hold its index in the suffix: a byte's statistics in the
 * shorter contexts are one step away, with no search. */
#ifndef PLEAT_PPM_TREE_H
#define PLEAT_PPM_TREE_H

#include "plugins/ppm/estimator.h"

#include <stddef.h>

enum { MIN_ORDER = 1, MAX_ORDER = 16, BYTE_VALUES = 256, SIZE_CLASSES = 9 };

/* A link is the number of an 8-byte unit of the tree's memory, or IN_TEXT plus a position. */
#define IN_TEXT 0x80000000U
#define ROOT 0U

typedef struct entry {
    uint8_t byte;
    uint8_t below; /* the index of this byte in the suffix */
    uint16_t count;
    uint32_t next;
} entry;

typedef struct context {
    uint32_t suffix; /* the root is its own, which spares most code a special case */
    uint16_t size;
    uint16_t total; /* of the counts */
    union {
        entry sole; /* while size is 1 */
        struct {
            uint32_t entries; /* with room for a power of two */
            uint8_t lead;     /* the index of the likeliest byte */
            uint8_t recent;   /* the indexes of the last two bytes seen here */
            uint8_t earlier;
        };
    };
} context;

typedef struct tree {
    entry *units;
    uint32_t used;
    uint32_t limit; /* start again on passing this; one more byte's growth fits beyond it */
    uint32_t free_lists[SIZE_CLASSES];
    const uint8_t *text;
    unsigned max_order;
    /* The cursor starts each byte at the longest known context. An escape moves to its suffix. */
    context *cursor;
    unsigned order;
    unsigned escapes;
    context *escaped[MAX_ORDER + 1];
} tree;

/* The bytes of memory for a block. Part of the format, as it decides when the tree restarts. */
size_t tree_size(size_t raw_size);

void tree_start(tree *all, void *memory, const uint8_t *text, size_t raw_size, unsigned max_order);

/* Learns text[at], which is `found` in the cursor's context, or NULL if even the root escaped, and
 * moves the cursor on. `chance` is how likely that context thought it, out of CERTAIN. */
void tree_update(tree *all, size_t at, entry *found, uint32_t chance);

static inline context *tree_context(const tree *all, uint32_t link)
{
    return (context *)&all->units[link];
}

static inline entry *tree_entries(const tree *all, context *of)
{
    return of->size <= 1 ? &of->sole : &all->units[of->entries];
}

/* Asks for the memory that a context leads to. */
static inline void tree_prefetch_from(const tree *all, const context *from)
{
    __builtin_prefetch(&all->units[from->size > 1 ? from->entries : ROOT]);
    __builtin_prefetch(&all->units[from->suffix]);
}

/* Moves the cursor to its suffix, or returns false at the root. */
static inline bool tree_escape(tree *all)
{
    all->escaped[all->escapes++] = all->cursor;
    if (all->order == 0)
        return false;
    all->cursor = tree_context(all, all->cursor->suffix);
    all->order--;
    return true;
}

#endif
