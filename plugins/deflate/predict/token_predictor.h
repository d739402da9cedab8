/* Predicts the encoder's next token from the plain text and the tokens before it. */
#ifndef PLEAT_DEFLATE_PREDICT_TOKEN_PREDICTOR_H
#define PLEAT_DEFLATE_PREDICT_TOKEN_PREDICTOR_H

#include "plugins/deflate/predict/short_cuts.h"
#include "plugins/deflate/tokens.h"

typedef struct token_predictor {
    matcher *finder;
    uint32_t at;
    /* The match at `at`, if the literal before it was predicted for its sake. */
    match deferred;
} token_predictor;

typedef struct prediction {
    token expected;
    match here; /* the search's result at the token's place */
    match next; /* a longer match one byte on, for which `here` is given up */
} prediction;

/* Goes on at `end`, past bytes that have no tokens: the history, or a stored block. */
static inline void predictor_skip_to(token_predictor *self, uint32_t end)
{
    if (self->finder->linked < end)
        matcher_insert(self->finder, end);
    self->at = end;
    self->deferred = (match){0};
}

static ALWAYS_INLINE void insert_for_search(matcher *finder, uint32_t at)
{
    enum { STRIDE = 4096 };
    if (!model_inserts_all(&finder->model))
        matcher_insert(finder, at + 1);
    else if (UNLIKELY(finder->linked <= at + MAX_MATCH) && finder->linked < finder->size)
        matcher_insert(finder, finder->size - at > STRIDE ? at + STRIDE : finder->size);
}

/* The model's match at this place, if it is longer than `shorter`. The place must be inserted. */
static ALWAYS_INLINE match find_match(matcher *self, comparers compare, uint32_t at,
                                      uint32_t shorter, uint32_t chain)
{
    enum { SHORT_CHAIN = 8 };
    const search wanted = search_at(self, compare, at, chain);
    const match least = {.length = shorter};
    if (shorter >= wanted.max_length || link_of(self->links, at) > wanted.max_distance)
        return least;
    const match best =
        chain > SHORT_CHAIN && model_inserts_all(&self->model) && shorter < wanted.nice
            ? take_short_cuts(self, &wanted, least)
            : walk_chain(self, &wanted, least);
    return best.length == MIN_MATCH && best.distance > self->model.far ? least : best;
}

/* The text must have a byte left. */
static ALWAYS_INLINE prediction predict_token(token_predictor *self, comparers compare)
{
    matcher *finder = self->finder;
    const encoder_model *model = &finder->model;
    insert_for_search(finder, self->at);
    prediction made = {.expected = literal_token(finder->text[self->at]), .here = self->deferred};
    if (made.here.distance == 0)
        made.here = find_match(finder, compare, self->at, model->min_length - 1U, model->chain);
    if (made.here.distance == 0)
        return made;
    if (made.here.length < model->lazy)
        made.next = find_match(finder, compare, self->at + 1, made.here.length,
                               made.here.length >= model->good ? model->chain / 4U : model->chain);
    if (made.next.distance == 0)
        made.expected = match_token(made.here.length, made.here.distance);
    return made;
}

/* Most literals are at places without any candidate, where the links alone predict them. */
typedef struct literal_test {
    const uint16_t *links;
    uint32_t end; /* the test holds for the places before this one */
} literal_test;

/* For at most `count` places, which must be in the text. */
static ALWAYS_INLINE literal_test start_literal_test(const token_predictor *self, uint32_t count)
{
    const matcher *finder = self->finder;
    return (literal_test){
        finder->model.min_length >= finder->long_key ? finder->long_links : finder->links,
        self->deferred.distance == 0 ? least_of(finder->linked, self->at + count) : 0};
}

/* If so, predict_token() would give a literal, and predictor_advance() only go on by one. A model
 * that does not insert all places has none inserted ahead, and so never passes. */
static ALWAYS_INLINE bool is_sure_literal(literal_test test, uint32_t at)
{
    return at < test.end && link_of(test.links, at) > least_of(at, WINDOW_SIZE);
}

static ALWAYS_INLINE void predictor_advance(token_predictor *self, const prediction *made,
                                            token actual)
{
    const uint32_t length = token_length(actual);
    self->deferred = actual == made->expected ? made->next : (match){0};
    self->at += length;
    if (!model_inserts_all(&self->finder->model) && length > self->finder->model.max_insert)
        self->finder->linked = self->at;
}

#endif
