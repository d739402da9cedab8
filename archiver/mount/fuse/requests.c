/* A request costs two switches between processes, which is more than most files take to decode. But
 * nothing in the mount ever changes. So the kernel is told to keep all that it learns, gets each
 * name's status along with the listing, and need not ask before it opens anything. That leaves one
 * request for a small file. */
#include "archiver/mount/fuse/requests.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/sysmacros.h>
#include <unistd.h>

enum { STAT_BLOCK = 512, PREFERRED_READ = 128 << 10 };
static const double FOREVER = 1e9; /* seconds */

static file_system *files_of(fuse_req_t request)
{
    return ((request_context *)fuse_req_userdata(request))->files;
}

static void on_init(void *context, struct fuse_conn_info *connection)
{
    ((request_context *)context)->kernel_abilities = connection->capable;
    connection->want |= connection->capable & FUSE_CAP_CACHE_SYMLINKS;
    connection->want &= ~(unsigned)(FUSE_CAP_READDIRPLUS_AUTO | FUSE_CAP_AUTO_INVAL_DATA);
}

static bool describe(fuse_req_t request, uint64_t inode, struct fuse_entry_param *described)
{
    const request_context *context = fuse_req_userdata(request);
    file_status status;
    if (!context->files->status(context->files, inode, &status))
        return false;
    *described =
        (struct fuse_entry_param){.ino = inode, .attr_timeout = FOREVER, .entry_timeout = FOREVER};
    const struct timespec time = {(time_t)status.mtime, (long)status.mtime_nanoseconds};
    described->attr = (struct stat){
        .st_ino = inode,
        .st_mode = status.mode,
        .st_nlink = status.link_count,
        .st_uid = context->user,
        .st_gid = context->group,
        .st_rdev = makedev(status.device_major, status.device_minor),
        .st_size = (off_t)status.size,
        .st_blksize = PREFERRED_READ,
        .st_blocks = (blkcnt_t)((status.data_size + STAT_BLOCK - 1) / STAT_BLOCK),
        .st_atim = time,
        .st_mtim = time,
        .st_ctim = time,
    };
    return true;
}

/* An inode of 0 tells the kernel to remember that there is no such name. */
static void on_lookup(fuse_req_t request, fuse_ino_t folder, const char *name)
{
    file_system *files = files_of(request);
    struct fuse_entry_param found = {.entry_timeout = FOREVER};
    uint64_t inode;
    const search_result result = files->find(files, folder, name, &inode);
    if (result == SEARCH_ABSENT || (result == SEARCH_FOUND && describe(request, inode, &found)))
        fuse_reply_entry(request, &found);
    else
        fuse_reply_err(request, EIO);
}

static void on_getattr(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *file)
{
    (void)file;
    struct fuse_entry_param found;
    if (describe(request, inode, &found))
        fuse_reply_attr(request, &found.attr, FOREVER);
    else
        fuse_reply_err(request, EIO);
}

/* A kernel that has the ability takes ENOSYS as leave to open without asking. */
static void reply_open(fuse_req_t request, unsigned ability, struct fuse_file_info *file)
{
    file->keep_cache = 1;
    if (((request_context *)fuse_req_userdata(request))->kernel_abilities & ability)
        fuse_reply_err(request, ENOSYS);
    else
        fuse_reply_open(request, file);
}

static void on_open(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *file)
{
    (void)inode;
    reply_open(request, FUSE_CAP_NO_OPEN_SUPPORT, file);
}

static void on_opendir(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *file)
{
    (void)inode;
    reply_open(request, FUSE_CAP_NO_OPENDIR_SUPPORT, file);
}

static void on_read(fuse_req_t request, fuse_ino_t inode, size_t size, off_t offset,
                    struct fuse_file_info *file)
{
    (void)file;
    file_system *files = files_of(request);
    uint8_t *bytes = malloc(size + 1);
    if (bytes != NULL && files->read(files, inode, (uint64_t)offset, bytes, &size))
        fuse_reply_buf(request, (const char *)bytes, size);
    else
        fuse_reply_err(request, bytes != NULL ? EIO : ENOMEM);
    free(bytes);
}

static void on_lseek(fuse_req_t request, fuse_ino_t inode, off_t offset, int whence,
                     struct fuse_file_info *file)
{
    (void)file;
    file_system *files = files_of(request);
    uint64_t position = (uint64_t)offset;
    const search_result result = files->seek(files, inode, whence == SEEK_HOLE, &position);
    if (result == SEARCH_FOUND)
        fuse_reply_lseek(request, (off_t)position);
    else
        fuse_reply_err(request, result == SEARCH_ABSENT ? ENXIO : EIO);
}

/* Modes say what is executable, but keep the user from no file or folder. */
static void on_access(fuse_req_t request, fuse_ino_t inode, int wanted)
{
    file_system *files = files_of(request);
    file_status status;
    if (!files->status(files, inode, &status)) {
        fuse_reply_err(request, EIO);
        return;
    }
    const uint32_t mode = status.mode;
    const uint32_t lets_run =
        fuse_req_ctx(request)->uid == 0 ? S_IXUSR | S_IXGRP | S_IXOTH : S_IXUSR;
    fuse_reply_err(request,
                   (wanted & X_OK) == 0 || S_ISDIR(mode) || (mode & lets_run) != 0 ? 0 : EACCES);
}

static void on_readlink(fuse_req_t request, fuse_ino_t inode)
{
    file_system *files = files_of(request);
    char target[PATH_MAX] = "";
    size_t size = sizeof target - 1;
    if (files->read(files, inode, 0, (uint8_t *)target, &size))
        fuse_reply_readlink(request, target);
    else
        fuse_reply_err(request, EIO);
}

static void reply_listing(fuse_req_t request, fuse_ino_t folder, size_t size, off_t position,
                          bool with_status)
{
    file_system *files = files_of(request);
    char *listing = malloc(size);
    if (listing == NULL) {
        fuse_reply_err(request, ENOMEM);
        return;
    }
    size_t used = 0;
    search_result result;
    for (folder_item item = {.next = (uint64_t)position};
         (result = files->list(files, folder, item.next, &item)) == SEARCH_FOUND;) {
        struct fuse_entry_param found;
        /* While `ino` is 0, the kernel takes only the name, and looks it up when it is used. */
        if (item.has_costly_status || !describe(request, item.inode, &found))
            found = (struct fuse_entry_param){.attr.st_ino = item.inode};
        const size_t needed = with_status
                                  ? fuse_add_direntry_plus(request, listing + used, size - used,
                                                           item.name, &found, (off_t)item.next)
                                  : fuse_add_direntry(request, listing + used, size - used,
                                                      item.name, &found.attr, (off_t)item.next);
        if (needed > size - used)
            break;
        used += needed;
    }
    if (result == SEARCH_FAILED && used == 0)
        fuse_reply_err(request, EIO);
    else
        fuse_reply_buf(request, listing, used);
    free(listing);
}

static void on_readdir(fuse_req_t request, fuse_ino_t folder, size_t size, off_t position,
                       struct fuse_file_info *file)
{
    (void)file;
    reply_listing(request, folder, size, position, false);
}

static void on_readdirplus(fuse_req_t request, fuse_ino_t folder, size_t size, off_t position,
                           struct fuse_file_info *file)
{
    (void)file;
    reply_listing(request, folder, size, position, true);
}

static void on_statfs(fuse_req_t request, fuse_ino_t inode)
{
    (void)inode;
    const file_system *files = files_of(request);
    const struct statvfs totals = {.f_bsize = PREFERRED_READ,
                                   .f_frsize = STAT_BLOCK,
                                   .f_blocks = (files->data_size + STAT_BLOCK - 1) / STAT_BLOCK,
                                   .f_files = files->inode_count,
                                   .f_namemax = LONGEST_COMPONENT};
    fuse_reply_statfs(request, &totals);
}

const struct fuse_lowlevel_ops request_handlers = {
    .init = on_init,
    .lookup = on_lookup,
    .getattr = on_getattr,
    .readlink = on_readlink,
    .open = on_open,
    .read = on_read,
    .opendir = on_opendir,
    .readdir = on_readdir,
    .readdirplus = on_readdirplus,
    .statfs = on_statfs,
    .access = on_access,
    .lseek = on_lseek,
};
