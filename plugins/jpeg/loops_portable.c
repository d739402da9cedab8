/* The inner loops, built for any processor. */
#include "plugins/jpeg/lanes_portable.h"

#include "plugins/jpeg/loops.h"
#include "plugins/jpeg/model/passes.h"
#include "plugins/jpeg/scans/read_blocks.h"
#include "plugins/jpeg/scans/write_blocks.h"

const loops portable_loops = {{read_run, read_restart}, {write_run, write_restart}, encode_row, decode_row};
