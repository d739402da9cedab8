/* What the cut of a segment tells its unwrapping: where the members are. */
#ifndef PLEAT_DEFLATE_UNWRAP_PLAN_H
#define PLEAT_DEFLATE_UNWRAP_PLAN_H

#include "plugins/deflate/unwrap/finder.h"

/* Each member may give two inner files: itself, and its corrections. */
enum { MAX_MEMBERS = PLEAT_MAX_INNER_FILES / 2 };

/* How a deflate stream goes on from the segment before. All is zero where it begins. */
typedef struct resumption {
    uint32_t history; /* how many bytes of plain text are kept from there */
    uint8_t lead_count;
    bool is_in_block;
    saved_header header;
} resumption;

/* A member, or as much of it as is in the segment. */
typedef struct planned_member {
    uint32_t at;
    uint32_t size; /* in the file, so with any chunk headers */
    member_kind kind;
    bool joins; /* these two are as in a finding */
    bool may_go_on;
    /* The rest is for a deflate stream. */
    bool is_resumed; /* it goes on from the plan's `start` */
    bool ends_in_block;
    uint8_t last_byte; /* if a cut falls within it, and so gives it to the next segment */
    encoder_hint hint;
    uint32_t plain_size;
    uint32_t coded_size;
    uint32_t end_bit;
} planned_member;

/* The members follow the history. */
typedef struct segment_plan {
    uint32_t member_count;
    bool is_chunked;
    uint32_t chunk_left; /* at the start of the one member */
    resumption start;
    uint8_t history[];
} segment_plan;

static inline size_t members_offset(const segment_plan *plan)
{
    const size_t history = plan->start.history;
    return sizeof *plan + history + -history % _Alignof(planned_member);
}

_Static_assert(sizeof(segment_plan) + MAX_MEMBERS * sizeof(planned_member) + WINDOW_SIZE <=
                   PLEAT_PLAN_SIZE,
               "a plan must fit its buffer");

/* Corrections may take this much before a stream is better left as it is. */
static inline size_t corrections_room(size_t coded_size)
{
    return coded_size * 2 / 5 + 16;
}

#endif
