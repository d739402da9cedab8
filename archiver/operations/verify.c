#include "archiver/operations/verify.h"

#include "archiver/operations/reading.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

/* Makes later reads come from the disk, and not from the kernel's page cache. */
static bool drop_cached_pages(int fd, failure *why)
{
    if (fdatasync(fd) != 0 && errno != EINVAL)
        return fail_errno(why, "cannot sync to the disk");
    posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
    return true;
}

static bool drop_cached_parts(part_files *parts, failure *why)
{
    for (size_t i = 0; i < parts->staged.count; i++) {
        const int fd = part_files_open(parts, i, why);
        if (fd < 0 || !drop_cached_pages(fd, why))
            return false;
    }
    return true;
}

static bool open_written(archive *written, const char *path, archive_file *file,
                         const open_settings *settings, failure *why)
{
    if (file->part_size > 0)
        return drop_cached_parts(&file->parts, why) &&
               archive_open_joined(written, path, &file->parts.split.written, settings, why);
    return drop_cached_pages(file->out.fd, why) &&
           archive_open_alone(written, path, file->out.fd, settings, why);
}

static bool read_back(session *work, const char *path, archive_file *file, bool is_all_new,
                      report *log, failure *why)
{
    open_settings opening = reading_open_settings(work);
    opening.salvages = false;
    opening.signers = (signer_list){0}; /* --signed-by is about the old archive */
    opening.log = NULL;
    reading written = {.work = work};
    unpack_settings settings = reading_unpack_settings(&written);
    settings.max_size = settings.max_entries = UINT64_MAX;
    settings.salvages = false;
    settings.log = log;
    consumer checker = {.admit = admit_for_check, .checks_archive = is_all_new};
    const bool ok = open_written(&written.from, path, file, &opening, why) &&
                    archive_container(&written.from)
                        ->reads->unpack(written.from.reader, &settings, &checker, why);
    reading_close(&written);
    return ok;
}

bool verify_archive(session *work, const char *path, archive_file *file, uint64_t entries,
                    bool is_all_new, failure *why)
{
    terminal quiet;
    terminal_start(&quiet, true);
    quiet.archive = work->terminal.archive;
    const bool ok = read_back(work, path, file, is_all_new, &quiet.log, why) &&
                    ((quiet.log.problems == 0 && quiet.entries_done == entries) ||
                     fail(why, FAILURE_DAMAGED,
                          "only %" PRIu64 " of its %" PRIu64 " entries read back as sound",
                          (uint64_t)quiet.entries_done, entries));
    terminal_flush(&quiet);
    if (!ok)
        failure_prefix(why, "nothing was written, since --verify failed");
    return ok;
}
