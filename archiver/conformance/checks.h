/* The checks. Each starts from a default rig, and returns only where the plugin passes. */
#ifndef PLEAT_CONFORMANCE_CHECKS_H
#define PLEAT_CONFORMANCE_CHECKS_H

#include "archiver/conformance/specimen.h"

/* A stream is tried in pieces of the smallest size that a user can ask for, or a little more. */
enum { SMALL_PIECE = 4096, ODD_PIECE = 5003 };
enum { ORDINARY_SIZE = 12000 };

/* round_trips.c */
/* Runs something with each option in turn at values other than its default. */
void for_other_options(rig *test, void (*run)(rig *test));
void check_workspace_size(rig *test);
void check_round_trips(rig *test);
void check_buffer_starts(rig *test);
void check_small_outputs(rig *test);
void check_stream_ends(rig *test);

/* same_bytes.c */
void check_determinism(rig *test);
void check_dirty_memory(rig *test);
void check_cpu_variants(rig *test);
void check_threads(rig *test);

/* damage.c */
void check_truncation(rig *test);
void check_alteration(rig *test);

/* batches.c */
/* Decodes the sample's pieces in one call, each twice: from the sample's own payload, and from
 * `coded`, which may be damaged. Complains unless each fares as it does alone. */
void compare_batch_with_pieces(rig *test, const specimen *sample, buffer coded);

/* own_files.c */
/* For a plugin with a recogniser, this also takes the census. */
void check_own_files(rig *test);
/* Cuts, unwraps and rebuilds each file that an unwrapper recognises, and takes the census. */
void check_own_segments(rig *test);
/* What the checks that code a sample many times take of the author's files: the chosen parts where
 * there is a recogniser, and otherwise the first `size` bytes of the first few files. */
size_t own_specimen_count(const rig *test);
specimen own_specimen(rig *test, size_t index, size_t size);

/* recogniser.c */
void check_recogniser(rig *test);
/* Complains if recognise() gives other answers on several threads at once. */
void race_recogniser(rig *test);
void check_older_host(rig *test);

/* damaged_files.c */
void check_damaged_files(rig *test);

/* filters.c */
void check_any_input(rig *test);
void check_parts(rig *test);

#endif
