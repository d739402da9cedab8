/* Holds decode_pieces() to what decode_piece() does. */
#ifndef PLEAT_CONFORMANCE_BATCHES_H
#define PLEAT_CONFORMANCE_BATCHES_H

#include "archiver/conformance/specimen.h"

/* Decodes the sample's pieces in one call, each twice: from the sample's own payload, and from
 * `coded`, which may be damaged. Complains unless each fares as it does alone. */
void compare_batch_with_pieces(rig *test, const specimen *sample, buffer coded);

#endif
