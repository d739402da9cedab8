#include "archiver/read/input/archive_source.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

/* The copy of a pipe is seldom needed, so it must not fill TMPDIR. */
enum { MAX_RECORDING = 256 << 20 };

static bool read_and_record(source *self, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                            failure *why)
{
    pipe_recorder *recorder = (pipe_recorder *)self;
    if (!recorder->pipe.source.read(&recorder->pipe.source, offset, to, size, got, why))
        return false;
    failure ignored;
    recorder->is_complete = recorder->is_complete && recorder->copy.size + *got <= MAX_RECORDING &&
                            scratch_append(&recorder->copy, (span){to, *got}, &ignored);
    return true;
}

static void start(archive_source *from, const char *path)
{
    *from = (archive_source){
        .path = path,
        .fd = -1,
        .recorder = {.source = {read_and_record}, .copy = scratch_start(SCRATCH_PUBLIC)},
        .spool = scratch_start(SCRATCH_PUBLIC)};
    snprintf(from->name, sizeof from->name, "%s", path);
}

void archive_source_borrow(archive_source *from, const char *name, const volumes *parts)
{
    start(from, name);
    from->file = *parts;
    from->can_seek = from->is_borrowed = true;
}

bool archive_source_open(archive_source *from, const char *path, int fd, failure *why)
{
    const bool is_stdin = fd < 0 && strcmp(path, "-") == 0;
    start(from, path);
    from->is_locked = fd >= 0;
    from->fd = fd >= 0 || is_stdin ? fcntl(is_stdin ? STDIN_FILENO : fd, F_DUPFD_CLOEXEC, 0)
                                   : open(path, O_RDONLY | O_CLOEXEC);
    if (from->fd < 0 || fstat(from->fd, &from->status) != 0)
        return fail_errno(why, "cannot open");
    if (S_ISDIR(from->status.st_mode))
        return fail(why, FAILURE_NOT_ARCHIVE, "this is a folder, not an archive");
    if (is_stdin && isatty(from->fd))
        return fail(why, FAILURE_REFUSED, "will not read an archive from a terminal");
    from->can_seek = S_ISREG(from->status.st_mode);
    from->recorder.pipe = pipe_source_of(from->fd);
    const uint64_t size = from->can_seek ? (uint64_t)from->status.st_size : 0;
    const uint64_t skipped = is_stdin ? min_u64((uint64_t)lseek(from->fd, 0, SEEK_CUR), size) : 0;
    from->file = volumes_of(from->fd, skipped, size - skipped);
    return true;
}

void archive_source_record(archive_source *from)
{
    from->recorder.is_complete = !from->can_seek;
}

bool archive_source_again(archive_source *from, volumes *bytes)
{
    *bytes = from->can_seek ? from->file : scratch_volumes(&from->recorder.copy);
    return from->can_seek || from->recorder.is_complete;
}

bool archive_source_spool(archive_source *from, input *in, failure *why)
{
    from->recorder.is_complete = false;
    const bool ok = input_pour(in, &from->spool.sink, why);
    from->file = scratch_volumes(&from->spool);
    from->can_seek = true;
    input_reset(in, &from->file.source);
    return ok;
}

void archive_source_close(archive_source *from)
{
    if (from->path == NULL)
        return;
    if (!from->is_borrowed)
        volumes_free(&from->file);
    if (from->fd >= 0)
        close(from->fd);
    scratch_close(&from->recorder.copy);
    scratch_close(&from->spool);
    from->path = NULL;
}
