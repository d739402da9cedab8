#include "archiver/extract/restore.h"

#include "archiver/fs/acl.h"
#include "archiver/fs/protection.h"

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
}

final_status final_status_of(const restorer *self, const entry *described)
{
    const mode_t dropped = (self->settings->keeps_setuid ? 0 : SETUID_BITS) |
                           (self->settings->applies_umask ? self->umask : 0);
    return (final_status){
        .metadata = self->settings->keeps_metadata ? described->metadata : NULL,
        .mtime = {described->mtime, (long)described->mtime_nanoseconds},
        .mode = described->mode & MODE_BITS & ~dropped,
        .type = described->type,
        .sets_mode = described->has_mode && described->type != ENTRY_SYMLINK,
        .sets_time = described->has_mtime,
    };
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

static bool change_owner(file_location file, uid_t user, gid_t group)
{
    return (file.path == NULL
                ? fchown(file.fd, user, group)
                : fchownat(file.fd, file.path, user, group, AT_SYMLINK_NOFOLLOW)) == 0;
}

static bool set_owner(restorer *self, file_location file, const metadata *meta, failure *why)
{
    if (!meta->has_owner && meta->user_name == NULL && meta->group_name == NULL)
        return true;
    const uid_t user = find_id(self, OWNER_USER, meta->user_name, meta->has_owner, meta->user_id);
    const gid_t group =
        find_id(self, OWNER_GROUP, meta->group_name, meta->has_owner, meta->group_id);
    if (change_owner(file, user, group))
        return (user != NO_ID && group != NO_ID) ||
               fail(why, FAILURE_UNSUPPORTED, "cannot restore the owner, who has no number here");
    failure_set_errno(why, "cannot restore the owner");
    /* Only root can give a file away, but anyone may choose a group of their own. */
    change_owner(file, NO_ID, group);
    return false;
}

static bool set_attributes(file_location file, const metadata *meta, failure *why)
{
    bool ok = true;
    for (size_t i = 0; i < meta->attribute_count; i++) {
        const attribute *each = &meta->attributes[i];
        if (!attribute_set(file, each->name, each->value) && ok)
            ok = fail_errno(why, "cannot restore the extended attribute %s", each->name);
    }
    return ok;
}

/* Without a text, it removes what the file may have inherited from its folder. */
static bool set_acl(restorer *self, file_location file, const char *name, const char *text,
                    failure *why)
{
    if (text == NULL)
        return !self->meets_default_acl || attribute_remove(file, name) ||
               fail_errno(why, "cannot remove the inherited ACL");
    buffer value = {0};
    pthread_mutex_lock(&self->owners_lock);
    bool ok = acl_from_text(text, &self->owners, &value, why);
    pthread_mutex_unlock(&self->owners_lock);
    if (!ok)
        failure_prefix(why, "cannot restore the ACL");
    ok = ok && (attribute_set(file, name, (span){value.data, value.size}) ||
                fail_errno(why, "cannot restore the ACL"));
    buffer_free(&value);
    return ok;
}

static bool set_acls(restorer *self, file_location file, const final_status *wanted, failure *why)
{
    const metadata *meta = wanted->metadata;
    bool ok = wanted->type == ENTRY_SYMLINK ||
              set_acl(self, file, ACCESS_ACL_ATTRIBUTE, meta->access_acl, why);
    if (wanted->type == ENTRY_DIRECTORY)
        ok &= set_acl(self, file, DEFAULT_ACL_ATTRIBUTE, meta->default_acl, why);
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
    else
        *why = cause;
    return is_tolerable;
}

static bool set_mode(file_location file, mode_t mode)
{
    return (file.path == NULL ? fchmod(file.fd, mode)
                              : fchmodat(file.fd, file.path, mode, AT_SYMLINK_NOFOLLOW)) == 0;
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
    if (meta != NULL && !set_attributes(file, meta, &cause))
        unrestored_add(&self->lost, UNRESTORED_ATTRIBUTES, path, &cause);
    if (wanted->sets_mode && !set_mode(file, mode) && !tolerate(self, UNRESTORED_MODE, path, why))
        return false;
    if (meta != NULL && !set_acls(self, file, wanted, &cause))
        unrestored_add(&self->lost, UNRESTORED_ACL, path, &cause);
    return !wanted->sets_time || set_time(file, wanted->mtime) ||
           tolerate(self, UNRESTORED_TIME, path, why);
}
