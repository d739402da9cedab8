/* The inner loops, built for AVX2. */
#include "plugins/jpeg/loops.h"

#if HAVE_TUNED_TARGET
#include "plugins/jpeg/lanes_avx2.h"

#include "plugins/jpeg/model/passes.h"
#include "plugins/jpeg/scans/read_blocks.h"
#include "plugins/jpeg/scans/write_blocks.h"

const loops avx2_loops = {{read_run, read_restart}, {write_run, write_restart}, encode_row, decode_row};
#endif
