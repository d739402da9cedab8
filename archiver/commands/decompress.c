#include "archiver/cli/command.h"
#include "archiver/containers/table.h"
#include "archiver/names/paths.h"
#include "archiver/operations/file_filter.h"
#include "archiver/read/input/decoder_thread.h"
#include "archiver/read/input/stream_unpacker.h"

#include <unistd.h>

/* "a.txt.gz" gives "a.txt", and "a.tgz" gives "a.tar". */
static bool name_output(file_filter *self, const char *path, char new_path[PATH_MAX], failure *why)
{
    (void)self;
    const char *leaf = path_leaf(path);
    const char *dot = strrchr(leaf, '.');
    const archive_format *abbreviated = dot != NULL ? format_named(dot) : NULL;
    const bool is_abbreviation = abbreviated != NULL && abbreviated->codec != NULL;
    if (dot == NULL || dot == leaf || !(is_abbreviation || stream_is_suffix(dot)))
        return fail(why, FAILURE_REFUSED,
                    "it does not end in .gz or a like suffix, so the output has no name; "
                    "redirect it with < and >");
    return snprintf(new_path, PATH_MAX, "%.*s%s", (int)(dot - path), path,
                    is_abbreviation ? ".tar" : "") < PATH_MAX ||
           fail(why, FAILURE_REFUSED, "the name is too long");
}

static bool decompress(file_filter *self, input *from, sink *to, failure *why)
{
    session *work = self->work;
    stream_unpacker job = stream_unpacker_of(&work->codecs, work->allowed, from);
    if (!decoder_thread_pour(&job.producer, work->allowed, to, why))
        return false;
    stream_remarks_report(&job.remarks, work->log);
    return true;
}

static exit_status run(session *work)
{
    file_filter filter = {work, name_output, decompress, STDIN_FILENO,
                          "will not read compressed data from a terminal; name a file"};
    failure why;
    return session_prepare_work(work, &why) ? filter_each_file(&filter)
                                            : terminal_fatal(&work->terminal, &why);
}

const command decompress_command = {
    .name = "decompress",
    .operands = "[FILE...]",
    .max_operands = MANY_OPERANDS,
    .summary = "Decompress files, or a pipe, known by their first bytes",
    .examples = "  pleat decompress dump.sql.bz2         (keeps it, and writes dump.sql)\n"
                "  cat monday.gz tuesday.gz | pleat decompress | grep error\n",
    .main_options = {OPTION_FORCE},
    .run = run,
};
