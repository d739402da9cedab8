/* The coding of rounds, built for AVX2. */
#include "plugins/bwt/v2/rounds.h"

#if HAVE_TUNED_TARGET
#include "plugins/bwt/v2/lanes_avx2.h"

#include "plugins/bwt/v2/run_decoder.h"
#include "plugins/bwt/v2/run_encoder.h"

const round_coder avx2_round_coder = {encode_rounds, decode_rounds};
#endif
