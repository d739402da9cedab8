#include "archiver/operations/conversion.h"

/* To convert an archive in place is the one case in which -f is meant. */
static bool claim_target(converter *self, session *work, failure *why)
{
    const text_list operands = work->given->operands;
    if (writing_claim(&self->out, work, operands.items[operands.count - 1],
                      has_option(work->given, OPTION_FORCE) ? WRITE_OVER : WRITE_NEW, why))
        return true;
    if (why->remedy == REMEDY_ADD_VERSION)
        why->remedy = archive_file_is(&self->out.target, operands.items[0]) ? REMEDY_REPLACE_ARCHIVE
                                                                            : REMEDY_IMPORT;
    return false;
}

static exit_status run(session *work)
{
    const text_list operands = work->given->operands;
    converter self = {0};
    failure why;
    bool ok = claim_target(&self, work, &why) && session_read_names(work, operands.count, &why) &&
              converter_begin(&self, &why);
    for (size_t i = 0; ok && i + 1 < operands.count; i++)
        ok = converter_take(&self, operands.items[i], &why);
    const exit_status status =
        ok ? writing_commit(&self.out, span_of_buffer(&self.comment), "created")
           : terminal_fatal(&work->terminal, &why);
    if (status != EXIT_NOTHING_DONE && operands.count > 2 &&
        self.out.format->container->versions != NULL)
        report_remark(work->log, status == EXIT_ALL_DONE ? SEVERITY_NOTE : SEVERITY_WARNING,
                      REMEDY_IMPORT,
                      "the sources are merged into one version, where the first of a name wins");
    converter_close(&self, status);
    return status;
}

const command convert_command = {
    .name = "convert",
    .operands = "SOURCE... ARCHIVE",
    .min_operands = 2,
    .max_operands = MANY_OPERANDS,
    .summary = "Turn archives into one of another format or method",
    .examples = "  pleat convert source.tar.xz source.zip\n"
                "  pleat convert logs.zip smaller.zip -m bwt\n"
                "  pleat convert part1.zip part2.zip whole.zip\n",
    .main_options = {OPTION_FORMAT, OPTION_METHOD, OPTION_LEVEL, OPTION_METHOD_FOR, OPTION_FORCE,
                     OPTION_EXCLUDE, OPTION_ENCRYPT, OPTION_PASSWORD_FILE, OPTION_AT},
    .other_options = {OPTION_CODEC_OPTION,
                      OPTION_WITH,
                      OPTION_WITHOUT,
                      OPTION_ENCODING,
                      OPTION_VERBOSE,
                      OPTION_DRY_RUN,
                      OPTION_VERIFY,
                      OPTION_EXCLUDE_FROM,
                      OPTION_NO_MAC_METADATA,
                      OPTION_CHECKSUM,
                      OPTION_REPRODUCIBLE,
                      OPTION_SALVAGE,
                      OPTION_MAX_SIZE,
                      OPTION_MAX_ENTRIES,
                      KEY_OPTIONS,
                      PROTECTION_OPTIONS,
                      OPTION_SIGN_PASSWORD_FILE,
                      OPTION_DECRYPT,
                      OPTION_PREFIX,
                      OPTION_VOLUME_SIZE,
                      OPTION_SPARSE},
    .run = run,
};
