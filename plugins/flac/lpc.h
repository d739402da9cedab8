/* Finds a linear predictor from an autocorrelation, with integers only. */
#ifndef PLEAT_FLAC_LPC_H
#define PLEAT_FLAC_LPC_H

#include "plugins/flac/kernels.h"

/* Chooses the order, up to max_order, and the precision that promise the fewest bits for `count`
 * samples of `depth` bits. `sums` has the lags from 0 to max_order. Returns false if it finds no
 * predictor that FLAC can hold. */
bool lpc_find(predictor *model, const int64_t *sums, unsigned max_order, size_t count,
              unsigned depth);

/* The bits that the widest coefficient takes, with its sign. */
unsigned lpc_precision(const predictor *model);

#endif
