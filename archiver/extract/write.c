#include "archiver/extract/write.h"

#include "archiver/extract/content_sink.h"
#include "archiver/fs/permissions.h"
#include "archiver/fs/staged_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/sysmacros.h>
#include <unistd.h>

typedef struct large_file {
    content_sink out;
    staged_file staged;
    entry_request request;
    write_job job;
} large_file;

static mode_t mode_to_create(const write_job *job)
{
    const final_status wanted = final_status_of(job->restore, job->request->entry);
    return creation_mode(&wanted);
}

/* Most files have their mode from their creation, which saves a system call. */
static bool restore(const write_job *job, file_location file, failure *why)
{
    final_status wanted = final_status_of(job->restore, job->request->entry);
    if (creation_gives_mode(job->restore, creation_mode(&wanted), wanted.mode))
        wanted.sets_mode = false;
    return restore_status(job->restore, file, job->request->path, &wanted, why);
}

static bool write_file(const write_job *job, file_location name, span content, failure *why)
{
    const int fd =
        openat(name.fd, name.path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode_to_create(job));
    if (fd < 0)
        return fail_errno(why, "cannot create");
    content_sink out = content_sink_of(fd, job->request);
    bool ok = out.sink.write(&out.sink, content.data, content.size, why) &&
              content_sink_finish(&out, why) && restore(job, (file_location){.fd = fd}, why);
    if (close(fd) != 0 && ok)
        ok = fail_errno(why, "cannot write");
    if (!ok)
        unlinkat(name.fd, name.path, 0);
    return ok;
}

static bool write_symlink(const write_job *job, file_location name, span content, failure *why)
{
    char target[PATH_MAX] = "";
    put_bytes((uint8_t *)target, content.data, min_size(content.size, sizeof target - 1));
    if (content.size == 0 || strlen(target) != content.size)
        return fail(why, FAILURE_REFUSED, "refused: the link's target is empty or has a NUL byte");
    return symlinkat(target, name.fd, name.path) == 0 ? restore(job, name, why)
                                                      : fail_errno(why, "cannot create the link");
}

static bool write_hard_link(const write_job *job, file_location name, failure *why)
{
    if (linkat(job->link_source.fd, job->link_source.path, name.fd, name.path, 0) == 0)
        return true;
    failure_set_errno(why, "cannot link it to %s", job->request->link_path);
    /* Android's shared storage answers EACCES. */
    if (is_unsupported_by_file_system(errno) || errno == EMLINK || errno == EXDEV ||
        errno == EACCES)
        why->kind = FAILURE_UNSUPPORTED;
    return false;
}

static bool write_special(const write_job *job, file_location name, failure *why)
{
    const metadata *meta = job->request->entry->metadata;
    const mode_t type = meta->special == SPECIAL_FIFO           ? S_IFIFO
                        : meta->special == SPECIAL_BLOCK_DEVICE ? S_IFBLK
                                                                : S_IFCHR;
    const dev_t device = type == S_IFIFO ? 0 : makedev(meta->device_major, meta->device_minor);
    if (mknodat(name.fd, name.path, type | mode_to_create(job), device) == 0)
        return restore(job, name, why);
    failure_set_errno(why, "cannot make the %s", type == S_IFIFO ? "FIFO" : "device");
    if (is_unsupported_by_file_system(errno))
        why->kind = FAILURE_UNSUPPORTED;
    return false;
}

static bool write_new(const write_job *job, file_location name, span content, failure *why)
{
    switch (job->request->entry->type) {
    case ENTRY_SYMLINK:
        return write_symlink(job, name, content, why);
    case ENTRY_HARDLINK:
        return write_hard_link(job, name, why);
    case ENTRY_SPECIAL:
        return write_special(job, name, why);
    default:
        return write_file(job, name, content, why);
    }
}

/* A rename puts no file in the place of a folder. It goes only once the file is whole. */
static bool make_room(const write_job *job, failure *why)
{
    return !job->request->replaces_folder ||
           unlinkat(job->name.fd, job->name.path, AT_REMOVEDIR) == 0 ||
           fail_errno(why, "cannot replace the folder");
}

/* A rename replaces a link itself, where opening the name would follow it. */
static bool write_over(const write_job *job, span content, failure *why)
{
    const int folder = job->name.fd;
    temporary_name temporary;
    temporary_name_pick(&temporary, folder);
    const bool ok = write_new(job, (file_location){folder, temporary.name}, content, why) &&
                    make_room(job, why) &&
                    (renameat(folder, temporary.name, folder, job->name.path) == 0 ||
                     fail_errno(why, "cannot replace"));
    /* Between two links to one file, rename() succeeds and does nothing. */
    if (!ok || job->request->entry->type == ENTRY_HARDLINK)
        unlinkat(folder, temporary.name, 0);
    return ok;
}

bool write_whole(const write_job *job, span content, failure *why)
{
    interrupt_hold();
    const bool ok = job->request->replaces ? write_over(job, content, why)
                                           : write_new(job, job->name, content, why);
    interrupt_release();
    return ok;
}

static void free_large_file(large_file *file)
{
    staged_file_discard(&file->staged);
    if (file->job.name.fd >= 0)
        close(file->job.name.fd);
    free(file);
}

sink *write_begin(const write_job *job, failure *why)
{
    large_file *file = NEW(large_file, why);
    if (file == NULL)
        return NULL;
    file->request = *job->request;
    file->job = *job;
    file->job.request = &file->request;
    const int folder = file->job.name.fd = fcntl(job->name.fd, F_DUPFD_CLOEXEC, 0);
    if (!(folder >= 0 || fail_errno(why, "cannot create")) ||
        !staged_file_create(&file->staged, folder, mode_to_create(job), why)) {
        free_large_file(file);
        return NULL;
    }
    file->out = content_sink_of(file->staged.fd, &file->request);
    return &file->out.sink;
}

bool write_end(sink *to, bool is_sound, failure *why)
{
    large_file *file = (large_file *)to;
    const bool ok =
        !is_sound ||
        (content_sink_finish(&file->out, why) &&
         restore(&file->job, (file_location){.fd = file->staged.fd}, why) &&
         make_room(&file->job, why) &&
         staged_file_place(&file->staged, file->job.name.path, file->request.replaces, why));
    free_large_file(file);
    return ok;
}
