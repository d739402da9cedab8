/* Spots data that is already compressed, at a small part of the cost of trying to compress it. */
#ifndef PLEAT_ARCHIVER_WRITE_PROBE_H
#define PLEAT_ARCHIVER_WRITE_PROBE_H

#include "formats/base/input.h"

bool probe_is_incompressible(span data);

/* Whether most of the data looks compressed, though it may have padding or repeats. */
bool probe_is_mostly_compressed(span data);

/* Probes samples of a large file. A file that cannot be read counts as compressible. */
bool probe_source_is_incompressible(source *from, uint64_t size);

/* Whether bytes correlate with those just before them, as in audio samples, though all values are
 * equally common. Deflate cannot use that, and stronger methods can. */
bool probe_finds_correlation(source *from, uint64_t size);

/* Whether an eighth or more of the data repeats what came before it, at any distance. */
bool probe_finds_repeats(span data);

/* Whether the data has few different pairs of bytes for its size. Sound is like that if it has 8
 * bits, or once had, or is very quiet. */
bool probe_finds_few_values(span data);

/* Whether coding saved at least 0.4%, the threshold that the probe uses. */
bool probe_is_worthwhile(size_t raw_size, size_t coded_size);

#endif
