/* The coding of rounds, built for any processor. */
#include "plugins/bwt/v2/lanes_portable.h"

#include "plugins/bwt/v2/run_decoder.h"
#include "plugins/bwt/v2/run_encoder.h"

const round_coder portable_round_coder = {encode_rounds, decode_rounds};
