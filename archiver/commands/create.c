#include "archiver/operations/input_files.h"
#include "archiver/operations/write_json.h"

static exit_status run(session *work)
{
    const write_intent intent = has_option(work->given, OPTION_FORCE) ? WRITE_OVER : WRITE_NEW;
    writing out;
    input_files files = {0};
    failure why;
    if (!input_stream_name(work, &files.stream_name, &why))
        return terminal_fatal(&work->terminal, &why);
    bool ok = writing_claim(&out, work, work->given->operands.items[0], intent, &why) &&
              input_files_find(&files, &out, &why) && writing_begin(&out, &why);
    for (size_t i = 0; ok && i < files.found.count; i++)
        ok = input_files_pack(&out, &files.found.files[i], NULL, &why);
    const exit_status status =
        ok ? writing_commit(&out, (span){0}, "created") : terminal_fatal(&work->terminal, &why);
    writing_stop(&out);
    write_json_print(&out, status);
    writing_close(&out);
    input_files_free(&files);
    return status;
}

const command create_command = {
    .name = "create",
    .alias = "c",
    .operands = "ARCHIVE PATH...",
    .min_operands = 2,
    .max_operands = MANY_OPERANDS,
    .summary = "Pack files and folders into a new archive, as its suffix says",
    .examples = "  pleat create project.zip . --gitignore\n"
                "  pleat create logs.zip logs -m bwt --method-for '*.gz=store'\n"
                "  pleat create - photos --format tar.zst | ssh host pleat extract -\n",
    .main_options = {OPTION_FORMAT, OPTION_METHOD, OPTION_LEVEL, OPTION_FORCE, OPTION_DIRECTORY,
                     OPTION_EXCLUDE, OPTION_ENCRYPT},
    .other_options =
        {OPTION_VERBOSE,  OPTION_DRY_RUN,      OPTION_JSON,          OPTION_LABEL,
         OPTION_DATE,     OPTION_CODEC_OPTION, OPTION_METHOD_FOR,    OPTION_WITH,
         OPTION_WITHOUT,  OPTION_VERIFY,       OPTION_GITIGNORE,     OPTION_FILES_FROM,
         OPTION_STDIN,    OPTION_RUN,          SURVEY_OPTIONS,       PROTECTION_OPTIONS,
         OPTION_CHECKSUM, OPTION_REPRODUCIBLE, OPTION_PASSWORD_FILE, OPTION_SIGN_PASSWORD_FILE,
         OPTION_ENCODING, OPTION_PREFIX,       OPTION_VOLUME_SIZE,   OPTION_SPARSE},
    .empty_json = {WRITE_JSON_PLACEHOLDERS},
    .run = run,
};
