/* What a recogniser and its encoder made of the author's samples. One check takes the census, and
 * the later ones work on the parts that it chose. An unwrapper's parts are its segments. */
#ifndef PLEAT_CONFORMANCE_CENSUS_H
#define PLEAT_CONFORMANCE_CENSUS_H

#include <stddef.h>
#include <stdint.h>

/* The checks that code a sample many times take only a few of the author's files. */
enum { FILES_IN_DEPTH = 4 };

/* A file with accepted parts, which are those that the plugin did not decline. */
typedef struct chosen_file {
    size_t index;            /* among the samples */
    uint32_t depth;          /* at which it was recognised, as in a pleat_file */
    uint64_t first_position; /* of its first accepted part */
    uint64_t last_position;  /* of its last one, which may be the same */
} chosen_file;

typedef struct census {
    size_t recognised_files;
    uint64_t parts; /* of the recognised files */
    uint64_t accepted_parts;
    size_t chosen_count;
    chosen_file chosen[FILES_IN_DEPTH];
} census;

#endif
