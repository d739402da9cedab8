/* Decides whether a file goes to an unwrapper. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_RECOGNITION_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_RECOGNITION_H

#include "archiver/write/specialist.h"

/* Segments wait to be stored until they take this much memory, at each depth. It is the same on
 * every machine, since it decides the order of an archive's bytes. */
enum { WAITING_SEGMENTS_MEMORY = 32 << 20 };

/* The unwrapper for a file that lies in `depth` others, with its word in `file`; or NULL.
 * `lacks_start` is as in a pleat_file. */
const installed_unwrapper *choose_unwrapper(const method_choice *choice, file_head head,
                                            unsigned depth, bool lacks_start, uint64_t memory,
                                            pleat_file *file);

/* Whether a specialist or an unwrapper takes the file. */
bool is_for_plugin(const method_choice *choice, file_head head, unsigned depth, uint64_t memory);

#endif
