#include "plugins/deflate/predict/token_coder.h"

enum { WARY_TOKENS = 128, FRONT_CHAIN = 256, DISTANCE_BITS = 15, NEAR = 1024 };

static ALWAYS_INLINE unsigned length_class(uint32_t length)
{
    if (length < 7)
        return length - MIN_MATCH;
    return length < 10 ? 4 : length < 18 ? 5 : length < MAX_MATCH ? 6 : 7;
}

/* No match; a near or a far one; or one that is given up for 1, 2 or more bytes of gain. */
static ALWAYS_INLINE unsigned class_of(const prediction *made)
{
    if (made->here.distance == 0)
        return 0;
    const uint32_t gain = made->next.length - made->here.length;
    const unsigned kind =
        made->next.distance == 0 ? made->here.distance > NEAR : 1 + (gain < 3 ? gain : 3);
    return 1 + kind * LENGTH_CLASSES + length_class(made->here.length);
}

/* The matches at one place that are longer than every nearer one, by rising length. Nearly every
 * encoder takes one of them, or the start of one. */
typedef struct match_front {
    match matches[MAX_MATCH];
    uint32_t count;
} match_front;

static void walk_front(const matcher *finder, const search *of, match_front *front)
{
    const uint8_t *here = finder->text + of->at;
    uint32_t best = key_size(&finder->model) - 1;
    front->count = 0;
    for (uint32_t distance = 0, left = of->chain; left > 0 && best < of->max_length; left--) {
        distance += link_of(finder->links, of->at - distance);
        if (distance > of->max_distance)
            break;
        const uint32_t length =
            here[best] == (here - distance)[best] ? length_at(finder, of, distance) : 0;
        if (length > best) {
            front->matches[front->count++] = (match){length, distance};
            best = length;
        }
    }
}

/* The same by the short cuts, unless those prove longer. */
static void find_front(const matcher *finder, const search *of, match_front *front)
{
    quick_search quick = {of, model_inserts_all(&finder->model) ? of->chain : 0,
                          .best.length = key_size(&finder->model) - 1};
    front->count = 0;
    while (quick.steps > 0 && quick.best.length < of->max_length) {
        quick.best = find_longer(finder, &quick, quick.best.length + 1);
        if (quick.best.distance == 0)
            break;
        front->matches[front->count++] = quick.best;
    }
    if (quick.steps == 0)
        walk_front(finder, of, front);
}

/* The next candidate that has as many bytes as `from`. Its distance is 0 if there is none. */
static uint32_t hop(const matcher *finder, const search *of, match from, uint32_t *steps)
{
    const uint8_t *here = finder->text + of->at;
    for (uint32_t distance = from.distance; *steps > 0;) {
        --*steps;
        distance += link_of(finder->links, of->at - distance);
        if (distance > of->max_distance)
            break;
        if (here[from.length - 1] == (here - distance)[from.length - 1] &&
            length_at(finder, of, distance) >= from.length)
            return distance;
    }
    return 0;
}

static uint32_t code_plain_distance(token_coder *self, uint32_t distance)
{
    return 1 + code_plain_bits(self->coder, DISTANCE_BITS, distance - 1);
}

/* The distance is told by its place among the candidates that have the match's length, of which
 * `nearest` is number 1. With number 0 it is spelt out. */
static uint32_t code_distance(token_coder *self, number_context *context, const search *of,
                              match nearest, uint32_t distance)
{
    const matcher *finder = self->predictor.finder;
    uint32_t steps = FRONT_CHAIN;
    uint32_t number = 1;
    match reached = nearest;
    if (!self->coder->is_decoding) {
        for (; reached.distance != 0 && reached.distance < distance; number++)
            reached.distance = hop(finder, of, reached, &steps);
        number = reached.distance == distance ? number : 0;
    }
    number = code_number(self->coder, context, FRONT_CHAIN + 1, number);
    if (number == 0)
        return code_plain_distance(self, distance);
    for (; self->coder->is_decoding && reached.distance != 0 && number > 1; number--)
        reached.distance = hop(finder, of, reached, &steps);
    return reached.distance;
}

static match code_match(token_coder *self, bool was_match_predicted, match actual)
{
    const matcher *finder = self->predictor.finder;
    const uint32_t chain = finder->model.chain > FRONT_CHAIN ? finder->model.chain : FRONT_CHAIN;
    const search here = search_at(finder, PORTABLE_COMPARERS, self->predictor.at, chain);
    match_front front;
    find_front(finder, &here, &front);

    /* How many matches of the front are long enough. */
    uint32_t enough = 0;
    while (enough < front.count && front.matches[front.count - 1 - enough].length >= actual.length)
        enough++;
    const unsigned front_class = front.count < FRONT_CLASSES ? front.count : FRONT_CLASSES - 1;
    enough = code_number(self->coder, &self->ranks[was_match_predicted][front_class], front.count,
                         enough);
    if (enough == 0) {
        actual.length = MIN_MATCH + code_number(self->coder, &self->lengths, MAX_MATCH - MIN_MATCH,
                                                actual.length - MIN_MATCH);
        return (match){actual.length, code_plain_distance(self, actual.distance)};
    }
    match nearest = front.matches[front.count - enough];
    const uint32_t shortfall =
        code_number(self->coder, &self->shortfalls[was_match_predicted][enough == 1],
                    nearest.length - MIN_MATCH, nearest.length - actual.length);
    nearest.length -= shortfall;
    const bool is_longest = enough == 1 && shortfall == 0;
    return (match){nearest.length, code_distance(self, &self->hops[was_match_predicted][is_longest],
                                                 &here, nearest, actual.distance)};
}

static NEVER_INLINE token code_miss(token_coder *self, prediction made, token actual)
{
    const matcher *finder = self->predictor.finder;
    const uint32_t at = self->predictor.at;
    const token literal = literal_token(finder->text[at]);
    const bool was_match_predicted = made.expected != literal;
    self->misses++;
    self->wary = WARY_TOKENS;
    self->has_just_missed = true;
    if (was_match_predicted &&
        code_bit(self->coder, &self->is_literal[class_of(&made)], actual == literal))
        return literal;
    const match coded =
        code_match(self, was_match_predicted, (match){token_length(actual), token_value(actual)});
    if (coded.distance != 0 && coded.distance <= at && coded.length <= finder->size - at)
        return match_token(coded.length, coded.distance);
    self->coder->is_invalid = true;
    return literal;
}

static ALWAYS_INLINE bool code_hit(token_coder *self, const prediction *made, bool is_hit)
{
    bit_context *context = &self->hits[self->has_just_missed][class_of(made)];
    self->wary--;
    self->has_just_missed = false;
    return code_bit(self->coder, context, is_hit);
}

/* The number of hits before the block's next miss, or NO_MISS. */
#define NO_MISS UINT32_MAX

static uint32_t code_hit_run(token_coder *self, uint32_t run)
{
    return code_bit(self->coder, &self->has_no_more_misses, run == NO_MISS)
               ? NO_MISS
               : code_number(self->coder, &self->hit_runs, self->predictor.finder->size, run);
}

static ALWAYS_INLINE size_t encode(token_coder *self, comparers compare, const token *tokens,
                                   size_t count, uint32_t max_misses)
{
    token_predictor predictor = self->predictor;
    uint32_t run = 0;
    size_t done = 0;
    while (done < count) {
        if (self->wary == 0) {
            const literal_test test = start_literal_test(&predictor, (uint32_t)(count - done - 1));
            for (; is_sure_literal(test, predictor.at) && token_length(tokens[done]) == 1; done++) {
                predictor.at++;
                run++;
            }
        }
        const prediction made = predict_token(&predictor, compare);
        const token actual = tokens[done++];
        if (UNLIKELY(self->wary > 0))
            code_hit(self, &made, actual == made.expected);
        else if (LIKELY(actual == made.expected))
            run++;
        else
            code_hit_run(self, run);
        if (UNLIKELY(actual != made.expected)) {
            self->predictor.at = predictor.at;
            code_miss(self, made, actual);
            run = 0;
            count = self->misses > max_misses ? done : count;
        }
        predictor_advance(&predictor, &made, actual);
    }
    if (run > 0)
        code_hit_run(self, NO_MISS);
    self->predictor = predictor;
    return done;
}

static ALWAYS_INLINE size_t decode(token_coder *self, comparers compare, token *tokens,
                                   size_t count)
{
    token_predictor predictor = self->predictor;
    const uint32_t end = predictor.finder->size;
    bool is_in_run = false;
    uint32_t run = 0;
    size_t done = 0;
    while (done < count && predictor.at < end) {
        if (is_in_run) {
            const uint32_t left = least_of((uint32_t)(count - done), end - predictor.at);
            const literal_test test = start_literal_test(&predictor, least_of(run, left - 1));
            for (; is_sure_literal(test, predictor.at); run--)
                tokens[done++] = literal_token(predictor.finder->text[predictor.at++]);
        }
        const prediction made = predict_token(&predictor, compare);
        if (UNLIKELY(!is_in_run) && self->wary == 0) {
            run = code_hit_run(self, 0);
            is_in_run = true;
        }
        token actual = made.expected;
        if (UNLIKELY(is_in_run ? run-- == 0 : !code_hit(self, &made, false))) {
            self->predictor.at = predictor.at;
            actual = code_miss(self, made, 0);
            is_in_run = false;
            count = self->coder->is_invalid ? done : count;
        }
        tokens[done++] = actual;
        predictor_advance(&predictor, &made, actual);
    }
    self->predictor = predictor;
    return done;
}

TARGET_TUNED static size_t encode_tuned(token_coder *self, const token *tokens, size_t count,
                                        uint32_t max_misses)
{
    return encode(self, TUNED_COMPARERS, tokens, count, max_misses);
}

TARGET_TUNED static size_t decode_tuned(token_coder *self, token *tokens, size_t count)
{
    return decode(self, TUNED_COMPARERS, tokens, count);
}

size_t encode_tokens(token_coder *self, const token *tokens, size_t count, uint32_t max_misses)
{
    return self->tuned ? encode_tuned(self, tokens, count, max_misses)
                       : encode(self, PORTABLE_COMPARERS, tokens, count, max_misses);
}

size_t decode_tokens(token_coder *self, token *tokens, size_t count)
{
    return self->tuned ? decode_tuned(self, tokens, count)
                       : decode(self, PORTABLE_COMPARERS, tokens, count);
}
