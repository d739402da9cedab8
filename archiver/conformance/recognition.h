/* Plays the host's part for a recogniser: offers it a file, and cuts the file into parts. */
#ifndef PLEAT_CONFORMANCE_RECOGNITION_H
#define PLEAT_CONFORMANCE_RECOGNITION_H

#include "archiver/conformance/specimen.h"

/* How a file reaches the host. */
typedef enum arrival {
    ARRIVAL_FROM_DISK,
    ARRIVAL_FROM_PIPE,       /* so that its size is unknown */
    ARRIVAL_IN_SMALL_BLOCKS, /* from disk, with the least that `-o block=` takes */
    ARRIVAL_KINDS
} arrival;

/* How many of those, from the first on, can happen: `-o block=` means nothing to an unwrapper. */
static inline arrival arrival_count(const rig *test)
{
    return test->unwrapper != NULL ? ARRIVAL_IN_SMALL_BLOCKS : ARRIVAL_KINDS;
}

/* The pleat_file as it goes into recognise(). */
pleat_file file_on_arrival(const rig *test, const sample_file *file, arrival how);

/* Whether two calls of recognise() that returned nonzero have left the same for encode(). */
bool same_findings(const pleat_file *first, const pleat_file *second);

/* Offers the file to recognise(), and holds the answer to the rules. If the file is recognised,
 * test->file is set for the calls that follow. Otherwise it is cleared. */
bool recognise_file(rig *test, const sample_file *file, arrival how);

/* The next three are for a codec or a filter, and need test->file to be set. This gives the start
 * of the part that holds a byte. */
uint64_t part_start(const rig *test, uint64_t position);
specimen specimen_of_part(rig *test, const sample_file *file, uint64_t position);
/* Complains unless the part is declined or comes back. Returns whether it was accepted. */
bool try_part(rig *test, const sample_file *file, uint64_t position);

/* If the file is recognised, tries its first part, its last, and the one with any altered byte.
 * For an unwrapper it is try_outer_segments(). */
void try_outer_parts(rig *test, const sample_file *file, arrival how);

/* The first and the last accepted part of each file that the census chose. */
size_t chosen_part_count(const rig *test);
/* Codes one of them, and leaves test->file set for it. */
specimen chosen_part(rig *test, size_t index);

#endif
