#include "archiver/command_table.h"

#include "archiver/names/suggest.h"

const command *const all_commands[] = {
    &create_command,   &extract_command,
    &list_command,     &info_command,
    &test_command,     &diff_command,
    &add_command,      &delete_command,
    &versions_command, &history_command,
    &import_command,   &compact_command,
    &repair_command,   &cat_command,
    &mount_command,    &convert_command,
    &compress_command, &decompress_command,
    &codecs_command,   &check_codec_command,
    &bench_command,    NULL,
};

const command *find_command(const char *name, failure *why)
{
    suggestion guess = suggestion_start(name);
    for (const command *const *at = all_commands; *at != NULL; at++) {
        if (strcmp((*at)->name, name) == 0 ||
            ((*at)->alias != NULL && strcmp((*at)->alias, name) == 0))
            return *at;
        suggestion_offer(&guess, (*at)->name);
    }
    if (guess.best != NULL)
        failure_set(why, FAILURE_REFUSED, "unknown command '%s'; did you mean '%s'?", name,
                    guess.best);
    else
        failure_set(why, FAILURE_REFUSED, "unknown command '%s'; 'pleat --help' lists them", name);
    return NULL;
}
