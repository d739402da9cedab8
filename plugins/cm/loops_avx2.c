/* The loops, built for AVX2. */
#include "plugins/cm/loops.h"

#if HAVE_TUNED_TARGET
#include "plugins/cm/lanes_avx2.h"

#include "plugins/cm/steps.h"

const cm_loops cm_avx2_loops = {encode_block, decode_block};
#endif
