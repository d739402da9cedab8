#include "archiver/cli/command.h"

const option_id common_options[] = {OPTION_THREADS, OPTION_MEMORY, OPTION_PLUGIN_DIR,
                                    OPTION_QUIET,   OPTION_HELP,   OPTION_NONE};

static bool lists(const option_id *options, option_id id)
{
    while (*options != OPTION_NONE && *options != id)
        options++;
    return *options != OPTION_NONE;
}

bool command_takes(const command *chosen, option_id id)
{
    return lists(chosen->main_options, id) || lists(chosen->other_options, id) ||
           lists(common_options, id);
}
