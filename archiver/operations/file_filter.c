#include "archiver/operations/file_filter.h"

#include "archiver/fs/open_file.h"
#include "archiver/fs/permissions.h"
#include "archiver/fs/staged_file.h"
#include "archiver/names/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

static bool filter_descriptor(file_filter *filter, int from, int to, failure *why)
{
    pipe_source bytes = pipe_source_of(from);
    fd_sink out = fd_sink_of(to);
    input in = {.from = &bytes.source};
    if (!isatty(to))
        terminal_show_progress(&filter->work->terminal);
    const bool ok = filter->run(filter, &in, &out.sink, why);
    input_free(&in);
    return ok;
}

static bool check_unchanged(int fd, const struct stat *before, failure *why)
{
    struct stat now;
    return (fstat(fd, &now) == 0 && now.st_size == before->st_size &&
            now.st_mtim.tv_sec == before->st_mtim.tv_sec &&
            now.st_mtim.tv_nsec == before->st_mtim.tv_nsec) ||
           fail(why, FAILURE_CHANGED, "it changed while it was being read, so nothing was written");
}

/* Gives the output file the input file's times, and no wider permissions than that has. */
static bool copy_status(file_filter *filter, int from, const struct stat *status, int to,
                        failure *why)
{
    failure not_kept = {0};
    const struct timespec times[] = {status->st_atim, status->st_mtim};
    if (!permissions_copy(from, to, &not_kept, why))
        return false;
    if (not_kept.kind != FAILURE_NONE)
        report_warning(filter->work->log, "%s", not_kept.text);
    return futimens(to, times) == 0 || is_unsupported_by_file_system(errno) ||
           fail_errno(why, "cannot set the time");
}

static bool write_beside(file_filter *filter, int from, const struct stat *status, char *new_path,
                         failure *why)
{
    const bool may_replace = has_option(filter->work->given, OPTION_FORCE);
    struct stat other;
    if (!may_replace && lstat(new_path, &other) == 0)
        return fail(why, FAILURE_REFUSED, "%s exists already; -f replaces it", new_path);
    const char *leaf;
    const int folder = open(path_split(new_path, &leaf), O_PATH | O_DIRECTORY | O_CLOEXEC);
    staged_file staged = {0};
    const bool ok = (folder >= 0 || fail_errno(why, "cannot open its folder")) &&
                    staged_file_create(&staged, folder, 0600, why) &&
                    filter_descriptor(filter, from, staged.fd, why) &&
                    check_unchanged(from, status, why) &&
                    copy_status(filter, from, status, staged.fd, why) &&
                    staged_file_place(&staged, leaf, may_replace, why);
    staged_file_discard(&staged);
    if (folder >= 0)
        close(folder);
    return ok;
}

static bool filter_standard_streams(file_filter *filter, failure *why)
{
    return isatty(filter->compressed_fd)
               ? fail(why, FAILURE_REFUSED, "%s", filter->terminal_refusal)
               : filter_descriptor(filter, STDIN_FILENO, STDOUT_FILENO, why);
}

static bool filter_file(file_filter *filter, const char *path, failure *why)
{
    char new_path[PATH_MAX];
    struct stat status;
    const int from = open_found_file(AT_FDCWD, path, 0);
    const bool ok =
        ((from >= 0 && fstat(from, &status) == 0) || fail_errno(why, "cannot read")) &&
        (S_ISREG(status.st_mode) ||
         fail(why, FAILURE_REFUSED, "%s",
              S_ISDIR(status.st_mode) ? "this is a folder; 'pleat create' packs one"
                                      : "this is no regular file; redirect it with <")) &&
        filter->name_output(filter, path, new_path, why) &&
        write_beside(filter, from, &status, new_path, why);
    if (from >= 0)
        close(from);
    return ok;
}

exit_status filter_each_file(file_filter *filter)
{
    session *work = filter->work;
    const text_list paths = work->given->operands;
    bool has_done_any = false;
    for (size_t i = 0; i == 0 || i < paths.count; i++) {
        const char *path = paths.count > 0 ? paths.items[i] : "-";
        failure why;
        session_set_archive(work, path, "standard input");
        const bool ok = strcmp(path, "-") != 0 ? filter_file(filter, path, &why)
                                               : filter_standard_streams(filter, &why);
        if (!ok)
            report_problem(work->log, NULL, &why);
        has_done_any |= ok;
    }
    const exit_status status = terminal_status(&work->terminal);
    return has_done_any ? status : EXIT_NOTHING_DONE;
}
