/* Prediction by partial matching (Cleary and Witten, 1984), as the encoder and decoder share it.
 *
 * A byte is coded by questions. Is it the lead, the likeliest byte of the longest context? Mostly
 * it is, and no list is scanned. If not: is it none of this context's other bytes? That is the
 * escape, which leads to the next shorter context, where the bytes already ruled out are excluded.
 * Otherwise the byte is picked by its share among the candidates.
 *
 * A long context has seen little, so it leans on its suffix: the shares blend the counts of both,
 * and the estimator of escapes weighs how much of the suffix is left. Every number here and in
 * tree.c is part of the format, which docs/bitstreams/ppm.md describes. */
#ifndef PLEAT_PPM_MODEL_H
#define PLEAT_PPM_MODEL_H

#include "plugins/ppm/tree.h"

#define ALWAYS_INLINE inline __attribute__((always_inline))

enum { PPM_VERSION = 1, PPM_HEADER_SIZE = 1, ORDER_BITS = 4 };

typedef enum question {
    ASK_SOLE, /* the lead, in a context that has no other byte */
    ASK_LEAD,
    ASK_FIRST_ESCAPE, /* from the context whose lead missed */
    ASK_LATER_ESCAPE,
    QUESTIONS
} question;

enum {
    SITUATIONS = 16,
    HISTORIES = 64,
    PAIR_BITS = 12,
    SHARE_BITS = 8,     /* of fraction in a share, beyond a count's */
    BLEND = 40,         /* the whole suffix counts for this much, */
    BLEND_PER_BYTE = 8, /* plus this for each byte of the context */
    RATE_PERIOD = 1024, /* the rate of learning falls once in so many bytes */
};

/* The shares of a context's entries, with 0 for those that are excluded. */
typedef struct candidates {
    unsigned count; /* of the shares above 0 */
    uint32_t total;
    uint32_t shares[BYTE_VALUES];
} candidates;

typedef struct model {
    tree tree;
    uint32_t hits;    /* a bit for each recent byte: whether it was the lead */
    uint32_t escapes; /* the same: whether it took an escape */
    uint16_t last_bytes;
    int32_t rate;
    uint32_t turn; /* the position of the byte being coded, plus 1 */
    unsigned excluded_count;
    uint32_t excluded[BYTE_VALUES]; /* the turn at which each byte was last ruled out */
    candidates candidates;
    bias by_order[QUESTIONS][MAX_ORDER + 1][SITUATIONS];
    bias by_past[QUESTIONS][BYTE_VALUES];
    bias lead_by_pair[1 << PAIR_BITS];
    bias escape_by_pair[1 << PAIR_BITS];
} model;

size_t model_size(size_t raw_size);
model *model_start(void *workspace, const uint8_t *text, size_t raw_size, unsigned order);
void model_set_rate(model *state);

/* After an escape from the root: gives shares, by byte value, to the bytes that it lacks. */
void model_list_novel(model *state);

static inline unsigned pair_slot(unsigned two_bytes)
{
    return (two_bytes * 0x9E3779B1U) >> (32 - PAIR_BITS);
}

/* What a context says about its lead. The weights, here and for escapes, were fitted to a mix of
 * prose, source code and executables. */
typedef struct evidence {
    int32_t weighed;
    unsigned situation; /* below SITUATIONS */
    unsigned strength;  /* 0 to 3 */
} evidence;

static ALWAYS_INLINE evidence weigh_sole(const context *in, const context *shorter, bool after_hit)
{
    evidence found = {
        .weighed = 76 * rough_log(in->total) - 8 * rough_log(shorter->size) +
                   (after_hit ? -308 : -340) * LOG_ONE,
        .strength = at_most(in->total / 16U, 3),
    };
    if (shorter->size > 1) {
        const unsigned below = in->sole.below;
        found.weighed -= (shorter->recent != below) * 40 * LOG_ONE;
        found.situation = 1U + (shorter->recent == below) + 2U * (shorter->lead == below) +
                          4U * (shorter->earlier == below);
    }
    return found;
}

static ALWAYS_INLINE evidence weigh_lead(const context *in, const entry *lead, bool after_hit)
{
    const bool is_recent = in->recent == in->lead;
    return (evidence){
        .weighed = 60 * rough_log(lead->count) - 46 * rough_log(in->total - lead->count + 8U) +
                   (32 * is_recent + (after_hit ? -110 : -126)) * LOG_ONE,
        .situation = is_recent + 2U * (in->earlier == in->lead) + 4U * (in->recent == in->earlier) +
                     8U * (in->size > 3),
        .strength = at_most(in->size - 2U, 3),
    };
}

/* Returns the lead of a context that is not empty, and the chance that the byte is that one. */
static ALWAYS_INLINE entry *model_ask_lead(model *state, estimate *guess)
{
    const tree *const all = &state->tree;
    context *const in = all->cursor;
    const context *const shorter = tree_context(all, in->suffix);
    const question which = in->size == 1 ? ASK_SOLE : ASK_LEAD;
    entry *const lead = which == ASK_SOLE ? &in->sole : &all->units[in->entries + in->lead];
    __builtin_prefetch(&all->units[lead->next < IN_TEXT ? lead->next : ROOT]);
    tree_prefetch_from(all, shorter);

    const bool after_hit = state->hits & 1;
    const evidence found =
        which == ASK_SOLE ? weigh_sole(in, shorter, after_hit) : weigh_lead(in, lead, after_hit);
    *guess = estimate_from(
        found.weighed, &state->by_order[which][all->order][found.situation],
        &state->by_past[which][state->hits % HISTORIES * 4 + found.strength],
        &state->lead_by_pair[pair_slot((state->last_bytes & 0xFFU) << 8 | lead->byte)]);
    return lead;
}

static inline void model_exclude_lead(model *state, const entry *lead)
{
    state->excluded[lead->byte] = state->turn;
    state->excluded_count = 1;
}

/* Sums of counts over the cursor's context. */
typedef struct masses {
    uint32_t own;      /* of the candidates */
    uint32_t borrowed; /* of the candidates, in the suffix */
    uint32_t unseen;   /* of the bytes that only the suffix has */
} masses;

/* Gives the candidates their shares, and excludes them from then on. */
static ALWAYS_INLINE masses list_candidates(model *state)
{
    const tree *const all = &state->tree;
    context *const shorter = tree_context(all, all->cursor->suffix);
    const entry *const entries = tree_entries(all, all->cursor);
    const entry *const others = tree_entries(all, shorter);
    const unsigned size = all->cursor->size;
    const uint32_t blend = ((BLEND + size * BLEND_PER_BYTE) << SHARE_BITS) / shorter->total;
    const uint32_t turn = state->turn;

    candidates *const list = &state->candidates;
    masses mass = {.unseen = shorter->total};
    for (unsigned i = 0; i < size; i++) {
        const entry each = entries[i];
        const uint32_t keep = -(uint32_t)(state->excluded[each.byte] != turn);
        const uint32_t other = others[each.below].count;
        state->excluded[each.byte] = turn;
        list->shares[i] = ((uint32_t)(each.count << SHARE_BITS) + other * blend) & keep;
        mass.own += each.count & keep;
        mass.borrowed += other & keep;
        mass.unseen -= other;
    }
    list->total = (mass.own << SHARE_BITS) + mass.borrowed * blend;
    if (list->total == 0)
        __builtin_unreachable(); /* there is a candidate, and no count is 0 */
    list->count = size - state->excluded_count;
    state->excluded_count = size;
    return mass;
}

/* Lists the candidates, of which there must be some. Returns the chance that none is the byte. */
static ALWAYS_INLINE estimate model_ask_escape(model *state)
{
    const masses mass = list_candidates(state);
    const tree *const all = &state->tree;
    const question which = all->escapes == 0 ? ASK_FIRST_ESCAPE : ASK_LATER_ESCAPE;
    const int32_t log_count = rough_log(state->candidates.count);
    const int32_t weighed = 24 * (rough_log(mass.unseen + 16) - rough_log(mass.borrowed + 1)) -
                            40 * rough_log(mass.own) +
                            (which == ASK_FIRST_ESCAPE ? 18 * log_count + 182 * LOG_ONE
                                                       : 6 * log_count + 206 * LOG_ONE);
    return estimate_from(
        weighed,
        &state->by_order[which][all->order][at_most(all->escapes, 3) * 4 + state->escapes % 4],
        &state->by_past[which][state->last_bytes & 0xFF],
        &state->escape_by_pair[pair_slot(state->last_bytes)]);
}

/* Learns the byte, which must be in the text by now, and turns to the next. */
static inline void model_update(model *state, entry *found, uint32_t chance)
{
    const size_t at = state->turn++ - 1;
    if ((at + 1) % RATE_PERIOD == 0)
        model_set_rate(state);
    state->hits = state->hits << 1 | (state->excluded_count == 0);
    state->escapes = state->escapes << 1 | (state->tree.escapes > 0);
    state->last_bytes = (uint16_t)(state->last_bytes << 8 | state->tree.text[at]);
    state->excluded_count = 0;
    tree_update(&state->tree, at, found, chance);
}

static inline void model_update_candidate(model *state, unsigned index, const estimate *escape)
{
    const candidates *const list = &state->candidates;
    entry *const found = &tree_entries(&state->tree, state->tree.cursor)[index];
    const uint64_t share = list->shares[index];
    model_update(state, found, (uint32_t)(share * (CERTAIN - escape->chance) / list->total));
}

#endif
