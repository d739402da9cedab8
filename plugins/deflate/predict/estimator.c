#include "plugins/deflate/predict/estimator.h"

#include "plugins/deflate/predict/token_coder.h"

enum {
    ZLIB_HASH_BITS = 15,
    ZLIB_FAR = 4096,
    ZLIB_MARGIN = MAX_MATCH + MIN_MATCH + 1, /* its window is that much short of a power of two */
    ZLIB_FILTERED = 6,                       /* the least length under its strategy for images */
    SMALLEST_WINDOW = 512,
    USUAL_TOLERANCE = 1,
    SAMPLE_TOKENS = 2048,
    SEARCH_COST = 32 * SAMPLE_TOKENS,
    FIRST_CREDIT = 2 * SEARCH_COST,
    SPREAD_SAMPLES = 8,
    SPREAD_TOKENS = 512,               /* in each */
    WORTH_SPREADING = 2 * SEARCH_COST, /* tokens */
    MAX_SEARCHES = 3                   /* for one portion */
};

/* The settings that differ from level to level. */
typedef struct effort {
    uint16_t chain;
    uint16_t nice;
    uint16_t lazy;
    uint16_t good;
    uint16_t max_insert;
} effort;

/* The levels 1 to 9 of zlib, gzip and Info-ZIP; and then what is nearer to other encoders. */
static const effort efforts[] = {
    {4, 8, 0, 0, 4},         {8, 16, 0, 0, 5},     {32, 32, 0, 0, 6},      {16, 16, 4, 4, 0},
    {32, 32, 16, 8, 0},      {128, 128, 16, 8, 0}, {256, 128, 32, 8, 0},   {1024, 258, 128, 32, 0},
    {4096, 258, 258, 32, 0}, {1, 258, 0, 0, 0},    {1, 258, 0, 0, 258},    {2, 258, 0, 0, 258},
    {4, 16, 0, 0, 258},      {12, 32, 0, 0, 258},  {32, 32, 0, 0, 258},    {128, 128, 0, 0, 258},
    {16, 30, 30, 258, 0},    {35, 65, 65, 258, 0}, {128, 258, 258, 258, 0}};

static encoder_model with_effort(encoder_model model, size_t number)
{
    const effort chosen = efforts[number];
    model.chain = chosen.chain;
    model.nice = chosen.nice;
    model.lazy = chosen.lazy;
    model.good = chosen.good;
    model.max_insert = chosen.max_insert;
    model.far = chosen.lazy > 0 ? ZLIB_FAR : WINDOW_SIZE;
    return model;
}

estimator estimator_start(matcher *finder, bool tuned)
{
    static const uint8_t levels[ENCODER_HINTS] = {
        [HINT_USUAL] = 6, [HINT_FASTEST] = 1, [HINT_FAST] = 3, [HINT_SMALLEST] = 9};
    const encoder_model zlib = {.hash_bits = ZLIB_HASH_BITS,
                                .min_length = MIN_MATCH,
                                .max_distance = WINDOW_SIZE - ZLIB_MARGIN};
    estimator self = {.finder = finder, .tuned = tuned, .credit = FIRST_CREDIT};
    for (size_t hint = 0; hint < ENCODER_HINTS; hint++)
        self.guesses[hint] = (model_guess){with_effort(zlib, levels[hint] - 1U), USUAL_TOLERANCE};
    matcher_clear(finder);
    return self;
}

/* What the encoder never went beyond. */
typedef struct match_bounds {
    uint32_t count;
    uint32_t min_length;
    uint32_t max_distance;
    uint32_t far; /* of the matches of three bytes */
} match_bounds;

static match_bounds find_bounds(const token *tokens, size_t count)
{
    match_bounds seen = {.min_length = MAX_MATCH};
    for (size_t i = 0; i < count; i++) {
        const bool is_match = token_length(tokens[i]) > 1;
        const uint32_t length = is_match ? token_length(tokens[i]) : MAX_MATCH;
        const uint32_t distance = is_match ? token_value(tokens[i]) : 0;
        const uint32_t far = length == MIN_MATCH ? distance : 0;
        seen.count += is_match;
        seen.min_length = length < seen.min_length ? length : seen.min_length;
        seen.max_distance = distance > seen.max_distance ? distance : seen.max_distance;
        seen.far = far > seen.far ? far : seen.far;
    }
    return seen;
}

/* Whether zlib's strategy for images was used shows after a few matches. */
static void guess_min_length(encoder_model *model, const parsed_portion *parsed)
{
    enum { ENOUGH_MATCHES = 16, FEW_TOKENS = 256 };
    const size_t count = parsed->token_count < SAMPLE_TOKENS ? parsed->token_count : SAMPLE_TOKENS;
    match_bounds seen = find_bounds(parsed->tokens, count < FEW_TOKENS ? count : FEW_TOKENS);
    if (seen.min_length > MIN_MATCH)
        seen = find_bounds(parsed->tokens, count);
    if (seen.min_length >= ZLIB_FILTERED && seen.count >= ENOUGH_MATCHES)
        model->min_length = ZLIB_FILTERED;
    else if (seen.min_length < model->min_length)
        model->min_length =
            (uint16_t)(seen.min_length > key_size(model) ? seen.min_length : key_size(model));
}

/* A run of tokens without a stored block in it. */
typedef struct token_sample {
    const uint8_t *text;
    uint32_t history;
    uint32_t size;
    const token *tokens;
    size_t count;
} token_sample;

/* Some samples, and the best model for them so far. */
typedef struct model_search {
    const estimator *owner;
    token_sample samples[SPREAD_SAMPLES];
    size_t sample_count;
    encoder_model best;
    uint32_t misses;
    size_t cost; /* about the bits of its corrections; SIZE_MAX before the first try */
} model_search;

/* Up to `count` tokens around the one at `middle`. */
static token_sample choose_sample(const portion *part, const parsed_portion *parsed, size_t middle,
                                  size_t count)
{
    size_t first = 0;
    size_t end = 0;
    uint32_t at = part->history;
    for (size_t i = 0; i < parsed->block_count; i++) {
        const parsed_block *block = &parsed->blocks[i];
        if (block->type != BLOCK_STORED) {
            end += block->count;
        } else if (block->count > 0 && end > middle) {
            break;
        } else if (block->count > 0) {
            first = end;
            at = block->end;
        }
    }
    for (; first + count / 2 < middle; first++)
        at += token_length(parsed->tokens[first]);
    const uint32_t start = at > WINDOW_SIZE ? at - WINDOW_SIZE : 0;
    return (token_sample){part->text + start, at - start, part->size - start,
                          parsed->tokens + first, end - first < count ? end - first : count};
}

/* The misses are coded, since their number says little: one whose match is in no chain of the model
 * takes several times the bits of another. */
static void try_model(model_search *self, encoder_model model)
{
    const bool is_first = self->cost == SIZE_MAX;
    if (!is_first && (self->misses == 0 || !model_is_valid(&model) ||
                      memcmp(&model, &self->best, sizeof model) == 0))
        return;
    correction_coder counter = {.encoder = range_encoder_start(NULL, 0)};
    token_coder trial = {&counter, {.finder = self->owner->finder}, .tuned = self->owner->tuned};
    const uint32_t max_misses = is_first ? UINT32_MAX : self->misses + self->misses / 2;
    for (size_t i = 0; i < self->sample_count && trial.misses <= max_misses; i++) {
        const token_sample *sample = &self->samples[i];
        matcher_start(self->owner->finder, &model, sample->text, sample->size);
        predictor_skip_to(&trial.predictor, sample->history);
        encode_tokens(&trial, sample->tokens, sample->count, max_misses);
    }
    const size_t cost = 8 * counter.encoder.size + trial.misses;
    if (trial.misses <= max_misses && cost < self->cost) {
        self->best = model;
        self->misses = trial.misses;
        self->cost = cost;
    }
}

#define TRY_WITH(search, field, value)                                                             \
    do {                                                                                           \
        encoder_model changed = (search)->best;                                                    \
        changed.field = (uint16_t)(value);                                                         \
        try_model(search, changed);                                                                \
    } while (0)

static void try_bounds(model_search *self, match_bounds seen)
{
    uint32_t window = SMALLEST_WINDOW;
    while (window < WINDOW_SIZE && window - ZLIB_MARGIN < seen.max_distance)
        window *= 2;
    TRY_WITH(self, max_distance,
             window - ZLIB_MARGIN < seen.max_distance ? WINDOW_SIZE : window - ZLIB_MARGIN);
    TRY_WITH(self, min_length, seen.min_length < MAX_MIN_LENGTH ? seen.min_length : MAX_MIN_LENGTH);
    TRY_WITH(self, far, seen.far);
}

static void try_hashes(model_search *self, const parsed_portion *parsed)
{
    /* In zlib one setting gives the size of the hash and that of a block. */
    enum { BLOCK_TO_HASH_BITS = 1 };
    if (parsed->block_count > 1)
        TRY_WITH(self, hash_bits,
                 32 - __builtin_clz(parsed->blocks->count | 1) + BLOCK_TO_HASH_BITS);
    TRY_WITH(self, hash_bits, ZLIB_HASH_BITS);
    TRY_WITH(self, hash_bits, MAX_HASH_BITS);
    encoder_model quad = self->best;
    quad.hash_bits = QUAD_HASH;
    if (quad.min_length < key_size(&quad))
        quad.min_length = (uint16_t)key_size(&quad);
    try_model(self, quad);
}

/* Returns the best model's misses in TOLERATE_ALL tokens. */
static size_t try_models(model_search *self, const parsed_portion *parsed, match_bounds seen)
{
    self->cost = SIZE_MAX;
    try_model(self, self->best);
    try_bounds(self, seen);
    try_hashes(self, parsed);
    for (size_t number = 0; number < sizeof efforts / sizeof *efforts; number++)
        try_model(self, with_effort(self->best, number));
    try_hashes(self, parsed);
    try_bounds(self, seen);
    size_t count = self->samples[0].count;
    for (size_t i = 1; i < self->sample_count; i++)
        count += self->samples[i].count;
    return (size_t)self->misses * TOLERATE_ALL / count;
}

/* The place of the last miss tells one setting of zlib from another. Where no model fits it, the
 * encoder is another one, and the nearest model is that which suits the whole portion. */
static model_guess search_models(const estimator *owner, const portion *part,
                                 const parsed_portion *parsed, size_t last_miss,
                                 encoder_model first)
{
    model_search self = {
        owner, {choose_sample(part, parsed, last_miss, SAMPLE_TOKENS)}, 1, .best = first};
    const match_bounds seen = find_bounds(parsed->tokens, parsed->token_count);
    size_t rate = try_models(&self, parsed, seen);
    if (rate > USUAL_TOLERANCE && parsed->token_count >= WORTH_SPREADING) {
        const size_t stride = parsed->token_count / SPREAD_SAMPLES;
        for (self.sample_count = 0; self.sample_count < SPREAD_SAMPLES; self.sample_count++)
            self.samples[self.sample_count] =
                choose_sample(part, parsed, self.sample_count * stride + stride / 2, SPREAD_TOKENS);
        const size_t overall = try_models(&self, parsed, seen);
        rate = overall > rate ? overall : rate;
    }
    return (model_guess){self.best, USUAL_TOLERANCE + (uint32_t)(rate + rate / 2)};
}

const encoder_model *estimate_and_analyse(estimator *self, const portion *part,
                                          const parsed_portion *parsed, encoder_hint hint,
                                          byte_sink *corrections)
{
    model_guess *guess = &self->guesses[hint];
    const prediction_task task = {part, &guess->model, self->finder, self->tuned};
    guess_min_length(&guess->model, parsed);
    self->credit += (int64_t)parsed->token_count;
    for (unsigned searches = 0;; searches++) {
        const bool may_search = searches < MAX_SEARCHES && self->credit >= SEARCH_COST;
        const analysis made = analyse_portion(
            task, parsed, may_search ? guess->tolerance : TOLERATE_ALL, corrections);
        if (made.result != ANALYSIS_MISPREDICTS)
            return made.result == ANALYSIS_DONE ? &guess->model : NULL;
        const model_guess found =
            search_models(self, part, parsed, made.token_count - 1, guess->model);
        self->credit -= SEARCH_COST + (int64_t)made.token_count;
        /* If the model stays, a second search would find nothing new. */
        if (memcmp(&found.model, &guess->model, sizeof found.model) == 0)
            searches = MAX_SEARCHES;
        *guess = found;
    }
}
