/* The steps by which a command writes an archive: claim the file, open the old archive if it is an
 * update, begin a writer, and commit. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_WRITING_H
#define PLEAT_ARCHIVER_OPERATIONS_WRITING_H

#include "archiver/codecs/method/preferences.h"
#include "archiver/fs/archive_file.h"
#include "archiver/names/prefix.h"
#include "archiver/operations/name_review.h"
#include "archiver/operations/protection_options.h"
#include "archiver/operations/reading.h"

typedef enum write_outcome {
    OUTCOME_NOT_WRITTEN, /* so far, or after a failure or a dry run */
    OUTCOME_UP_TO_DATE,
    OUTCOME_WRITTEN
} write_outcome;

typedef struct writing {
    session *work;
    write_intent intent;
    bool packs_files; /* set by a command that adds to an old archive, before that is opened */
    bool adds_several_versions; /* so that to read back the newest is not enough */
    const archive_format *format;
    const writer_calls *calls;
    method_request request;
    preferences remembered;
    method_plan methods;
    name_prefix prefix;
    pack_settings settings;
    span password; /* NULL data unless --encrypt is given, for a format with CAN_ENCRYPT */
    archive_file target;
    reading old;         /* the archive that is being updated */
    catalog old_entries; /* set by writing_open_old() */
    archive_writer *writer;
    name_review new_names;
    write_outcome outcome;
    write_totals totals; /* with OUTCOME_WRITTEN */
} writing;

/* Locks the archive's file and, unless it is to be updated, checks the options against its format.
 * The struct must not move. Close it whatever the result. */
bool writing_claim(writing *self, session *work, const char *path, write_intent intent,
                   failure *why);
/* For an archive that is to be updated and does not exist: takes the format from its name. */
bool writing_start_anew(writing *self, failure *why);
/* Opens the archive that is to be updated, checks the options against its format, and reads its
 * entries. `for_comparison` is set if they will be compared with files on the disk. */
bool writing_open_old(writing *self, text_list patterns, bool for_comparison, failure *why);
/* Opens an archive with versions that is to be rewritten, and warns of protection that it loses. */
bool writing_open_to_compact(writing *self, failure *why);
/* Whether the options change what the old archive remembers, which takes a new version. */
bool writing_changes_preferences(const writing *self);

/* Whether a folder that is packed as "." gets an entry, for its mode and its owner. */
bool writing_records_dot(const writing *self);

bool writing_begin(writing *self, failure *why);
/* For each name that is new to the archive. It must last until the commit. */
bool writing_review_name(writing *self, const char *name, failure *why);
/* Finishes the writer, and then calls writing_place(). `verb` begins the summary line. */
exit_status writing_commit(writing *self, span comment, const char *verb);
/* Gives a complete archive its name, after --verify if that is given, and prints the summary. */
exit_status writing_place(writing *self, write_totals totals, const char *verb);
/* Ends an update that has nothing to write. */
exit_status writing_up_to_date(writing *self);
/* Frees the writer. Call it before closing an archive that entries were copied from. */
void writing_stop(writing *self);
void writing_close(writing *self);

#endif
