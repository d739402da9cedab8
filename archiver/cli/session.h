/* What every command works with. */
#ifndef PLEAT_ARCHIVER_SESSION_H
#define PLEAT_ARCHIVER_SESSION_H

#include "archiver/cli/hint.h"
#include "archiver/cli/options.h"
#include "archiver/codecs/method/method.h"
#include "archiver/keys/keychain.h"
#include "archiver/names/selection.h"
#include "archiver/pipeline/resources.h"
#include "archiver/ui/actions.h"
#include "archiver/ui/json.h"

#include <stdio.h>

typedef struct session {
    const arguments *given;
    char *const *words; /* the command line from the command on, for hints; ends with NULL */
    terminal terminal;
    report *log; /* the terminal's */
    action_log actions;
    registry codecs;
    password secret;
    password new_secret; /* the one that takes its place */
    keychain keys;       /* empty until session_read_keys() */
    bool has_read_keys;
    bool has_signed_with_password; /* `secret` has unlocked the signing key */
    /* The keys are for another archive than the one that is opened, which may well be plain. */
    bool has_keys_for_another;
    resources allowed;    /* one thread, until session_prepare_work() */
    bool names_are_paths; /* of files to pack, and not patterns for entries */
    /* session_read_names() sets these. */
    text_list names;
    text_list folders; /* for each name, that of the -C that applies to it, or "." */
    const char *last_folder;
    exclusions excluded;
    text_list after_exclusions; /* the operands that stand right behind an -x and its glob */
    const char *version;        /* of the archives that are opened, as --at gives it; or NULL */
    hint advice;                /* offered last, after any message that it answers */
    arena pool;
    bool has_shown_rejections;
    /* With --json the command writes its members here, and session_finish() adds "error". */
    json_writer json;
    const json_placeholder *empty_json; /* the command's `empty_json`; NULL without --json */
} session;

void session_start(session *work, const arguments *given);
/* What only decoding and encoding need, and a listing should not wait for. */
bool session_prepare_work(session *work, failure *why);
/* The operands from `first` on with --files-from, and the exclusions. */
bool session_read_names(session *work, size_t first, failure *why);
/* Those of --identity, --recipient and --signed-by, once. */
bool session_read_keys(session *work, failure *why);
/* From -m, -L, -o, --method-for and --verify. */
method_request session_method_request(const session *work);
void session_set_archive(session *work, const char *path, const char *name_of_dash);

/* Closes the JSON object, reports plugins that failed to load and output that could not be written,
 * and frees the session. */
exit_status session_finish(session *work, exit_status status);

#endif
