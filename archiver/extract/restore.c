#include "archiver/extract/restore.h"

#include "archiver/fs/acl.h"
#include "archiver/fs/permissions.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { SETUID_BITS = S_ISUID | S_ISGID };
/* To chown(2) this means "leave it as it is". */
#define NO_ID UINT32_MAX

void restorer_start(restorer *self, const extract_settings *settings)
{
    *self = (restorer){.settings = settings,
                       .umask = umask(0),
                       .user = geteuid(),
                       .group = getegid(),
                       .restores_owners =
                           !settings->leaves_owners &&
                           (settings->keeps_metadata || (settings->is_backup && geteuid() == 0)),
                       /* An ACL sets the mode too, which would undo the umask. */
                       .restores_acls = settings->keeps_metadata ||
                                        (settings->is_backup && !settings->applies_umask),
                       .lost = {.lock = PTHREAD_MUTEX_INITIALIZER},
                       .owners_lock = PTHREAD_MUTEX_INITIALIZER};
    umask(self->umask);
}

void restorer_free(restorer *self)
{
    owner_cache_free(&self->owners);
}

void restorer_inspect_folder(restorer *self, file_location folder)
{
    if (!self->meets_default_acl && attribute_may_exist(folder, DEFAULT_ACL_ATTRIBUTE))
        self->meets_default_acl = true;
    struct stat status;
    if (self->restores_owners && !self->meets_other_group &&
        (fstatat(folder.fd, folder.path, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
         status.st_gid != self->group))
        self->meets_other_group = true;
}

/* Until it has its group and its ACL, the mode would let the wrong people in. And only a file that
 * can be written takes attributes. */
mode_t creation_mode(const final_status *wanted)
{
    const mode_t for_owner = wanted->type == ENTRY_DIRECTORY ? S_IRWXU : S_IRUSR | S_IWUSR;
    if (wanted->metadata != NULL && wanted->sets_mode)
        return for_owner;
    return (wanted->mode & ACCESSPERMS) | (wanted->type == ENTRY_DIRECTORY ? for_owner : 0);
}

bool creation_gives_mode(const restorer *self, mode_t created, mode_t wanted)
{
    return (created & ~self->umask) == wanted && !self->meets_default_acl;
}

static uint32_t find_id(restorer *self, owner_kind kind, const char *name, bool has_number,
                        uint64_t number)
{
    uint32_t id = has_number && number < NO_ID ? (uint32_t)number : NO_ID;
    if (name != NULL) {
        pthread_mutex_lock(&self->owners_lock);
        owner_id_of(&self->owners, kind, name, &id);
        pthread_mutex_unlock(&self->owners_lock);
    }
    return id;
}

static bool records_owner(const metadata *meta)
{
    return meta->has_owner || meta->user_name != NULL || meta->group_name != NULL;
}

static uid_t user_of(restorer *self, const metadata *meta)
{
    return find_id(self, OWNER_USER, meta->user_name, meta->has_owner, meta->user_id);
}

static gid_t group_of(restorer *self, const metadata *meta)
{
    return find_id(self, OWNER_GROUP, meta->group_name, meta->has_owner, meta->group_id);
}

bool restorer_is_owner(restorer *self, const metadata *meta)
{
    return !records_owner(meta) ||
           (user_of(self, meta) == self->user && group_of(self, meta) == self->group);
}

/* The other namespaces hold capabilities and the labels of security modules. */
bool restorer_takes_attribute(const restorer *self, const attribute *recorded)
{
    return self->settings->keeps_metadata ||
           (self->settings->is_backup && strncmp(recorded->name, "user.", strlen("user.")) == 0);
}

final_status final_status_over(restorer *self, const entry *described)
{
    const extract_settings *settings = self->settings;
    const metadata *meta = described->metadata;
    const mode_t dropped =
        (settings->keeps_setuid ? 0 : SETUID_BITS) | (settings->applies_umask ? self->umask : 0);
    const mode_t mode = described->mode & MODE_BITS & ~dropped;
    const bool loses_acl = meta != NULL && meta->access_acl != NULL && !self->restores_acls;
    return (final_status){
        .metadata = settings->keeps_metadata || settings->is_backup ? meta : NULL,
        .mtime = {described->mtime, (long)described->mtime_nanoseconds},
        .mode = loses_acl ? acl_narrow_mode(meta->access_acl, mode) : mode,
        .type = described->type,
        .sets_mode = described->has_mode && described->type != ENTRY_SYMLINK,
        .sets_time = described->has_mtime,
    };
}

/* Most files of a backup are those of whoever restores it, and then cost no further system call. */
final_status final_status_of(restorer *self, const entry *described)
{
    final_status wanted = final_status_over(self, described);
    const metadata *meta = wanted.metadata;
    if (meta != NULL && !self->settings->keeps_metadata && meta->attribute_count == 0 &&
        meta->access_acl == NULL && meta->default_acl == NULL && !self->meets_default_acl &&
        (!self->restores_owners || (!self->meets_other_group && restorer_is_owner(self, meta))))
        wanted.metadata = NULL;
    return wanted;
}

static bool change_owner(file_location file, uid_t user, gid_t group)
{
    return (file.path == NULL
                ? fchown(file.fd, user, group)
                : fchownat(file.fd, file.path, user, group, AT_SYMLINK_NOFOLLOW)) == 0;
}

static bool set_owner(restorer *self, file_location file, const metadata *meta, failure *why)
{
    if (!self->restores_owners || !records_owner(meta))
        return true;
    const uid_t user = user_of(self, meta);
    const gid_t group = group_of(self, meta);
    if (change_owner(file, user, group))
        return (user != NO_ID && group != NO_ID) ||
               fail(why, FAILURE_UNSUPPORTED, "cannot restore the owner, who has no number here");
    failure_set_errno(why, "cannot restore the owner");
    /* Only root can give a file away, but anyone may choose a group of their own. */
    change_owner(file, NO_ID, group);
    return false;
}

static bool set_attributes(const restorer *self, file_location file, const metadata *meta,
                           failure *why)
{
    bool ok = true;
    for (size_t i = 0; i < meta->attribute_count; i++) {
        const attribute *each = &meta->attributes[i];
        if (restorer_takes_attribute(self, each) && !attribute_set(file, each->name, each->value) &&
            ok)
            ok = fail_errno(why, "cannot restore the extended attribute %s", each->name);
    }
    return ok;
}

/* Without a text, it removes any that the file may have. */
static bool set_acl(restorer *self, file_location file, const char *name, const char *text,
                    bool may_have_one, failure *why)
{
    if (text == NULL)
        return !may_have_one || attribute_remove(file, name) ||
               fail_errno(why, "cannot remove the inherited ACL");
    buffer value = {0};
    pthread_mutex_lock(&self->owners_lock);
    bool ok = acl_from_text(text, &self->owners, &value, why);
    pthread_mutex_unlock(&self->owners_lock);
    if (!ok)
        failure_prefix(why, "cannot restore the ACL");
    ok = ok && (attribute_set(file, name, span_of_buffer(&value)) ||
                fail_errno(why, "cannot restore the ACL"));
    buffer_free(&value);
    return ok;
}

/* For a call that just failed. Returns true if the file system merely lacks the feature. */
static bool tolerate(restorer *self, unrestored_kind kind, const char *path, failure *why)
{
    const bool is_tolerable = is_unsupported_by_file_system(errno);
    failure cause;
    failure_set_errno(&cause, "cannot set the %s", kind == UNRESTORED_MODE ? "mode" : "time");
    if (is_tolerable)
        unrestored_add(&self->lost, kind, path, &cause);
    return is_tolerable || fail_as(why, &cause);
}

static bool set_mode(file_location file, mode_t mode)
{
    return (file.path == NULL ? fchmod(file.fd, mode)
                              : fchmodat(file.fd, file.path, mode, AT_SYMLINK_NOFOLLOW)) == 0;
}

/* A file can only have inherited an ACL, but a folder may have been there before. */
static void set_acls(restorer *self, file_location file, const char *path,
                     const final_status *wanted, mode_t mode)
{
    const metadata *meta = wanted->metadata;
    const bool is_folder = wanted->type == ENTRY_DIRECTORY;
    failure cause;
    bool ok = set_acl(self, file, ACCESS_ACL_ATTRIBUTE, meta->access_acl,
                      is_folder || self->meets_default_acl, &cause);
    if (!ok && meta->access_acl != NULL)
        set_mode(file, acl_narrow_mode(meta->access_acl, mode));
    if (is_folder)
        ok &= set_acl(self, file, DEFAULT_ACL_ATTRIBUTE, meta->default_acl, true, &cause);
    if (!ok)
        unrestored_add(&self->lost, UNRESTORED_ACL, path, &cause);
}

static bool set_time(file_location file, struct timespec mtime)
{
    const struct timespec times[] = {{.tv_nsec = UTIME_OMIT}, mtime};
    return (file.path == NULL ? futimens(file.fd, times)
                              : utimensat(file.fd, file.path, times, AT_SYMLINK_NOFOLLOW)) == 0;
}

/* The order matters. A change of owner clears setuid and capabilities, a mode may forbid writing
 * attributes, and a change of mode rewrites the ACL's mask. */
bool restore_status(restorer *self, file_location file, const char *path,
                    const final_status *wanted, failure *why)
{
    const metadata *meta = wanted->metadata;
    mode_t mode = wanted->mode;
    failure cause;
    if (meta != NULL && !set_owner(self, file, meta, &cause)) {
        unrestored_add(&self->lost, UNRESTORED_OWNER, path, &cause);
        /* The program would run as the wrong user. */
        if (wanted->type != ENTRY_DIRECTORY)
            mode &= ~(mode_t)SETUID_BITS;
    }
    if (meta != NULL && !set_attributes(self, file, meta, &cause))
        unrestored_add(&self->lost, UNRESTORED_ATTRIBUTES, path, &cause);
    if (wanted->sets_mode && !set_mode(file, mode) && !tolerate(self, UNRESTORED_MODE, path, why))
        return false;
    if (meta != NULL && self->restores_acls && wanted->type != ENTRY_SYMLINK)
        set_acls(self, file, path, wanted, mode);
    return !wanted->sets_time || set_time(file, wanted->mtime) ||
           tolerate(self, UNRESTORED_TIME, path, why);
}
