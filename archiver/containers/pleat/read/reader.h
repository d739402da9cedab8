/* A .pleat archive that is open at one of its versions. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_READER_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_READER_H

#include "archiver/containers/pleat/protect/recovery.h"
#include "archiver/containers/pleat/read/block_decoder.h"
#include "archiver/containers/pleat/read/commits.h"
#include "archiver/containers/repair_calls.h"

typedef struct solid_reader {
    archive_reader base;
    solid_file file;
    recovery recovery;
    memory_budget memory;
    unsigned threads; /* that may decode the index */
    plugin_decoder decoder;
    solid_index wanted;
    solid_index *index; /* that of the wanted version; in salvage, if it is lost, an older one */
    solid_entry_list entries;
    repair_outlook outlook;
    bool is_being_updated; /* by another program, whose bytes `file` leaves out */
} solid_reader;

archive_reader *solid_reader_open(archive_input *in, failure *why);
void solid_reader_close(archive_reader *base);

/* Says what is wrong with the two ends of the file. That is a problem if the user may have got
 * another version than the one that was meant. */
void report_ends(const solid_reader *self, report *log);
/* Warns if a part of the index had to be read from its second copy. */
void report_use_of_copy(const solid_reader *self, report *log);
/* Fails with what follows the newest version, if anything does. */
bool check_for_unfinished_update(const solid_reader *self, failure *why);

/* Warns of zeros after the newest version, which may also be a version that was wiped. */
void report_padding(const solid_file *file, report *log);

/* Fails if the archive needs a feature that is unknown, or if its later versions have moved, so
 * that only `repair` can find them. */
bool check_for_writing(const solid_reader *self, failure *why);

#endif
