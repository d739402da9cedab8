/* Finds a model that predicts a portion well, and analyses the portion with it.
 *
 * The first guess is the model of the last stream with the same hint, and nearly always right. Only
 * where that misses too often are others tried, on samples of the portion. Any
 * model gives a right recipe, so all of this may change. */
#ifndef PLEAT_DEFLATE_PREDICT_ESTIMATOR_H
#define PLEAT_DEFLATE_PREDICT_ESTIMATOR_H

#include "plugins/deflate/predict/portion_coder.h"

/* What a stream's container says of its encoder. */
typedef enum encoder_hint { HINT_USUAL, HINT_FASTEST, HINT_FAST, HINT_SMALLEST } encoder_hint;
enum { ENCODER_HINTS = HINT_SMALLEST + 1 };

typedef struct model_guess {
    encoder_model model;
    uint32_t tolerance; /* the rate of misses that it is known for: see analyse_portion() */
} model_guess;

typedef struct estimator {
    matcher *finder;
    bool tuned;
    model_guess guesses[ENCODER_HINTS];
    int64_t credit; /* in tokens. Each one that is analysed earns a part of a later search. */
} estimator;

/* Clears the matcher. */
estimator estimator_start(matcher *finder, bool tuned);

/* Appends the corrections, and returns their model; or NULL if they do not fit. */
const encoder_model *estimate_and_analyse(estimator *self, const portion *part,
                                          const parsed_portion *parsed, encoder_hint hint,
                                          byte_sink *corrections);

#endif
