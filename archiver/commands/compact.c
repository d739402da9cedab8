#include "archiver/operations/writing.h"

static exit_status run(session *work)
{
    const compact_rules rules = {.keep = option_number(work->given, OPTION_KEEP, UINT64_MAX),
                                 .drops_unfinished = has_option(work->given, OPTION_FORCE)};
    failure why;
    if (rules.keep == 0) {
        failure_set(&why, FAILURE_REFUSED, "--keep must be at least 1");
        return terminal_fatal(&work->terminal, &why);
    }
    writing out;
    write_totals totals;
    const archive *old = &out.old.from;
    const bool ok = writing_claim(&out, work, work->given->operands.items[0], WRITE_UPDATE, &why) &&
                    writing_open_to_compact(&out, &why) && archive_file_begin(&out.target, &why) &&
                    archive_container(old)->versions->compact(old->reader, rules, &out.settings,
                                                              &out.target.out, &totals, &why);
    work->terminal.entries_done = ok ? totals.entries : 0;
    const exit_status status =
        ok ? writing_place(&out, totals, "compacted") : terminal_fatal(&work->terminal, &why);
    writing_close(&out);
    return status;
}

const command compact_command = {
    .name = "compact",
    .operands = "ARCHIVE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Rewrite a .pleat archive without its older versions",
    .examples = "  pleat compact backup.pleat --keep 30\n"
                "  pleat compact backup.pleat -f     (also drops an update that was cut short)\n",
    .main_options = {OPTION_KEEP, OPTION_LEVEL, OPTION_VERIFY, OPTION_ENCRYPT, OPTION_DECRYPT,
                     PROTECTION_OPTIONS},
    .other_options = {OPTION_FORCE, OPTION_PASSWORD_FILE, KEY_OPTIONS, OPTION_SIGN_PASSWORD_FILE},
    .run = run,
};
