/* What the commands that write an archive have in common. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_WRITING_H
#define PLEAT_ARCHIVER_OPERATIONS_WRITING_H

#include "archiver/fs/archive_file.h"
#include "archiver/operations/protection_options.h"
#include "archiver/operations/reading.h"

typedef struct writing {
    session *work;
    write_intent intent;
    const archive_format *format;
    const writer_calls *calls;
    method_request request;
    method_plan methods;
    pack_settings settings;
    span password; /* NULL data unless --encrypt is given, for a format with CAN_ENCRYPT */
    archive_file target;
    reading old; /* these two are set by writing_open_old() */
    catalog old_entries;
    archive_writer *writer;
} writing;

/* Claims the archive and, unless it is to be updated, checks the options against its format.
 * The struct must not move. Close it whatever the result. */
bool writing_claim(writing *self, session *work, const char *path, write_intent intent,
                   failure *why);
/* For an archive that is to be updated and does not exist: takes the format from its name. */
bool writing_start_anew(writing *self, failure *why);
/* Takes the format from `old`, which is open, and checks the options against it. */
bool writing_adopt_old(writing *self, failure *why);
/* For a command that has adopted `old` by itself. The others need not call it. */
bool writing_protect(writing *self, old_archive_fate fate, failure *why);
/* Opens the archive that is to be updated, adopts it, and reads its entries. */
bool writing_open_old(writing *self, text_list patterns, bool for_comparison, failure *why);
/* Whether a folder that is packed as "." gets an entry, for its mode and its owner. */
bool writing_records_dot(const writing *self);

bool writing_begin(writing *self, failure *why);
/* Puts the archive in place, and says so. */
exit_status writing_commit(writing *self, span comment, const char *verb);
/* The second half of that, for an archive that was written without a writer. */
exit_status writing_place(writing *self, write_totals totals, const char *verb);
/* Ends an update that has nothing to write. */
exit_status writing_up_to_date(writing *self);
/* Call it before closing an archive that entries were copied from. */
void writing_stop(writing *self);
void writing_close(writing *self);

#endif
