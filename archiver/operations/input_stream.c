#include "archiver/operations/input_stream.h"

#include "archiver/names/paths.h"
#include "archiver/pipeline/child_program.h"

#include <fcntl.h>
#include <unistd.h>

/* A dump often has secrets, and nothing tells whether this one does. */
enum { STREAM_MODE = 0600, PORTION_SIZE = 256 << 10 };

static bool clean_name(option_id option, const char *typed, char *name, failure *why)
{
    const char *flag = option_specs[option].name;
    const char *leaf = path_leaf(typed);
    if (typed[0] == '-')
        return fail(why, FAILURE_REFUSED,
                    "--%s needs a name for the entry, and got '%s'; if that is meant, write ./%s",
                    flag, typed, typed);
    if (*leaf == '\0' || name_is_dot(leaf) || strcmp(leaf, "..") == 0)
        return fail(why, FAILURE_REFUSED, "--%s takes the name of a file, not '%s'", flag, typed);
    if (path_to_name(name) > MAX_NAME_LENGTH)
        return fail(why, FAILURE_REFUSED, "--%s takes a name of at most %d bytes", flag,
                    MAX_NAME_LENGTH);
    const entry named = entry_named(name);
    return name_component_count(&named) <= MAX_NESTING ||
           fail(why, FAILURE_REFUSED, "--%s takes a name that is at most %d folders deep", flag,
                MAX_NESTING);
}

bool input_stream_name(session *work, const char **name, failure *why)
{
    const option_id option = has_option(work->given, OPTION_RUN) ? OPTION_RUN : OPTION_STDIN;
    const char *typed = option_text(work->given, option);
    *name = NULL;
    if (typed == NULL)
        return true;
    char *copy = arena_text(&work->pool, typed, strlen(typed), why);
    if (copy == NULL || !clean_name(option, typed, copy, why))
        return false;
    *name = copy;
    return option == OPTION_RUN || work->actions.is_dry_run || !isatty(STDIN_FILENO) ||
           fail(why, FAILURE_REFUSED,
                "--stdin will not read from a terminal; give it a pipe, or a file with <");
}

bool input_stream_add(const char *name, writing *out, survey *found, failure *why)
{
    /* Reading an archive while it is appended to would never end. */
    if (has_option(out->work->given, OPTION_STDIN) && archive_file_is(&out->target, "-") &&
        S_ISREG(out->target.old.st_mode))
        return fail(why, FAILURE_REFUSED, "standard input is the archive itself");
    const mode_t mask = umask(0);
    umask(mask);
    const disk_file stream = {.name = name,
                              .mtime = out->settings.started.tv_sec,
                              .mtime_nanoseconds = (uint32_t)out->settings.started.tv_nsec,
                              .owner = geteuid(),
                              .group = getegid(),
                              .mode = S_IFREG | (STREAM_MODE & ~mask),
                              .is_named = true,
                              .is_stream = true};
    out->settings.scratch = SCRATCH_SECRET; /* tar and 7z hold it until its size is known */
    return survey_add_stream(found, &stream, out->work->log, why);
}

/* Leaves `portion` short only at the end of the input. */
static bool read_portion(int fd, const char *origin, buffer *portion, failure *why)
{
    pipe_source from = pipe_source_of(fd);
    portion->size = 0;
    for (size_t got = 1; got > 0 && portion->size < PORTION_SIZE; portion->size += got) {
        if (!from.source.read(&from.source, 0, portion->data + portion->size,
                              PORTION_SIZE - portion->size, &got, why)) {
            failure_prefix(why, origin);
            return false;
        }
    }
    return true;
}

/* The writer gets full portions, so that the archive's bytes do not depend on the pipe's timing. */
static bool pour(int fd, const char *origin, sink *to, failure *why)
{
    buffer portion = {0};
    bool ok = buffer_reserve(&portion, PORTION_SIZE, why);
    for (bool has_more = ok; has_more; has_more = ok && portion.size == PORTION_SIZE)
        ok = read_portion(fd, origin, &portion, why) &&
             (portion.size == 0 || to->write(to, portion.data, portion.size, why));
    buffer_free(&portion);
    return ok;
}

/* A file that is given with < is a source like any other, and keeps its atime where it may. */
static bool pour_stdin(sink *to, failure *why)
{
    struct stat status;
    if (fstat(STDIN_FILENO, &status) == 0 && S_ISREG(status.st_mode))
        fcntl(STDIN_FILENO, F_SETFL, fcntl(STDIN_FILENO, F_GETFL) | O_NOATIME);
    return pour(STDIN_FILENO, "standard input", to, why);
}

static bool pour_program(char *const *words, sink *to, failure *why)
{
    child_program program;
    const bool ok = child_program_start(&program, words, why) &&
                    pour(program.output, program.name, to, why) &&
                    child_program_wait(&program, why);
    child_program_stop(&program);
    return ok;
}

static bool pour_input(const session *work, sink *to, failure *why)
{
    if (work->actions.is_dry_run)
        return true;
    return work->given->program != NULL ? pour_program(work->given->program, to, why)
                                        : pour_stdin(to, why);
}

static bool read_owner(const pack_settings *settings, const disk_file *stream, arena *pool,
                       metadata *to, failure *why)
{
    metadata_reader reader = {.wanted = {.owner = pack_metadata_wanted(settings).owner}};
    const struct stat status = {
        .st_mode = stream->mode, .st_uid = stream->owner, .st_gid = stream->group};
    const bool ok = metadata_read(&reader, (file_location){-1, NULL}, &status, pool, to, why);
    metadata_reader_free(&reader);
    return ok;
}

bool input_stream_pack(const disk_file *stream, writing *out, failure *why)
{
    metadata *owner = arena_take(&out->work->pool, sizeof *owner, why);
    if (owner == NULL || !read_owner(&out->settings, stream, &out->work->pool, owner, why))
        return false;
    entry described = disk_file_entry(stream);
    described.size = SIZE_UNKNOWN;
    described.metadata = owner;
    sink *to = out->calls->open_content(out->writer, &described, why);
    if (to != NULL && pour_input(out->work, to, why))
        return out->calls->close_content(out->writer, true, why);
    failure_reword(why, "%s, so %s", why->text,
                   out->target.is_stream ? "the archive is incomplete" : "nothing was written");
    return false;
}
