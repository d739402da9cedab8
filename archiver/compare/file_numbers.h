/* Numbers an archive's files so that all hard links to one get the same number.
 *
 * A link cannot simply follow its target's item: the target may lose its name to stripping, or not
 * be chosen, and the reader then offers the link a second time, as a file. */
#ifndef PLEAT_ARCHIVER_COMPARE_FILE_NUMBERS_H
#define PLEAT_ARCHIVER_COMPARE_FILE_NUMBERS_H

#include "archiver/compare/snapshot.h"

/* A zeroed one is empty. */
typedef struct file_numbers {
    name_table by_name; /* from a name as the archive has it to an index in `names` */
    ARRAY(struct numbered_name) names;
    arena pool;
} file_numbers;

/* Call it each time that an entry is offered. `comes_again` is for a link that is wanted as a
 * file. New numbers are taken from `into`. */
bool file_numbers_assign(file_numbers *self, snapshot *into, const entry *offered, bool comes_again,
                         uint32_t *number, failure *why);
void file_numbers_free(file_numbers *self);

#endif
