/* The loops, built for any processor. */
#include "plugins/cm/lanes_portable.h"

#include "plugins/cm/steps.h"

const cm_loops cm_portable_loops = {encode_block, decode_block};
