/* The list of commands. Each describes itself in its own file. */
#ifndef PLEAT_ARCHIVER_COMMAND_TABLE_H
#define PLEAT_ARCHIVER_COMMAND_TABLE_H

#include "archiver/cli/command.h"

extern const command create_command;
extern const command extract_command;
extern const command list_command;
extern const command info_command;
extern const command repair_command;
extern const command test_command;
extern const command diff_command;
extern const command add_command;
extern const command delete_command;
extern const command versions_command;
extern const command history_command;
extern const command import_command;
extern const command compact_command;
extern const command cat_command;
extern const command mount_command;
extern const command convert_command;
extern const command compress_command;
extern const command decompress_command;
extern const command codecs_command;
extern const command check_codec_command;
extern const command bench_command;

/* Ends with NULL. */
extern const command *const all_commands[];

const command *find_command(const char *name, failure *why);

#endif
