/* The width of the vectors of lanes_portable.h and lanes_avx2.h. */
#ifndef PLEAT_COMMON_LANES_H
#define PLEAT_COMMON_LANES_H

enum { LANES = 16, HALF_LANES = LANES / 2 };

#endif
