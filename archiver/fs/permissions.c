#include "archiver/fs/permissions.h"

#include "archiver/fs/acl.h"
#include "archiver/fs/attributes.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define NFS4_ACL_ATTRIBUTE "system.nfs4_acl"

bool is_unsupported_by_file_system(int code)
{
    return code == EPERM || code == ENOTSUP || code == ENOSYS;
}

static void add_loss(failure *not_kept, const char *what, const char *detail)
{
    if (not_kept->kind == FAILURE_NONE)
        failure_set(not_kept, FAILURE_SYSTEM, "could not keep its %s%s", what, detail);
    else
        failure_reword(not_kept, "%s, nor its %s%s", not_kept->text, what, detail);
}

static bool copy_attribute(int old_fd, int new_fd, const char *name)
{
    buffer old = {0}, new = {0};
    const file_location to = {.fd = new_fd};
    /* A security label is often right already, and then may not be set. */
    const bool ok = attribute_get((file_location){.fd = old_fd}, name, &old) &&
                    (attribute_set(to, name, span_of_buffer(&old)) ||
                     (attribute_get(to, name, &new) &&
                      spans_equal(span_of_buffer(&new), span_of_buffer(&old))));
    buffer_free(&old);
    buffer_free(&new);
    return ok;
}

/* The kernel makes these from the content, so the old ones would be wrong. */
static bool is_integrity_attribute(const char *name)
{
    return strcmp(name, "security.ima") == 0 || strcmp(name, "security.evm") == 0;
}

/* All but the ACL, which would also set the mode. `acl` is set to its name, if there is one. */
static void copy_attributes(int old_fd, int new_fd, const buffer *names, const char **acl,
                            failure *not_kept)
{
    *acl = NULL;
    for (size_t at = 0; at < names->size; at += strlen((const char *)names->data + at) + 1) {
        const char *name = (const char *)names->data + at;
        if (strcmp(name, ACCESS_ACL_ATTRIBUTE) == 0 || strcmp(name, NFS4_ACL_ATTRIBUTE) == 0)
            *acl = name;
        else if (!is_integrity_attribute(name) && !copy_attribute(old_fd, new_fd, name))
            add_loss(not_kept, "extended attribute ", name);
    }
}

bool permissions_are_mode_only(int fd)
{
    return !attribute_may_exist((file_location){.fd = fd}, ACCESS_ACL_ATTRIBUTE);
}

/* Only root can give a file away, but anyone may keep a group of their own. */
static bool copy_owner(int new_fd, const struct stat *old, struct stat *new, failure *not_kept,
                       failure *why)
{
    const bool is_given = fchown(new_fd, old->st_uid, old->st_gid) == 0 ||
                          fchown(new_fd, (uid_t)-1, old->st_gid) == 0;
    if ((!is_given && errno == EDQUOT) || fstat(new_fd, new) != 0)
        return fail_errno(why, "cannot keep its owner");
    if (new->st_uid != old->st_uid)
        add_loss(not_kept, "owner", "");
    if (new->st_gid != old->st_gid)
        add_loss(not_kept, "group", "");
    return true;
}

/* With another group, people move between the classes "group" and "other" in both directions, so
 * each class gets only what both had. */
static mode_t safe_mode(const struct stat *old, const struct stat *new)
{
    const mode_t mode = old->st_mode & (new->st_uid == old->st_uid ? 07777 : 01777);
    const mode_t common = mode >> 3 & mode & S_IRWXO;
    return new->st_gid == old->st_gid ? mode : (mode & (S_ISVTX | S_IRWXU)) | common << 3 | common;
}

/* `acl` may be NULL. The new file may have inherited an ACL from its folder, which must go. */
static bool copy_acl(int old_fd, int new_fd, const char *acl, bool has_same_group)
{
    if (acl != NULL)
        return has_same_group && copy_attribute(old_fd, new_fd, acl);
    return permissions_are_mode_only(new_fd) ||
           (attribute_remove((file_location){.fd = new_fd}, ACCESS_ACL_ATTRIBUTE) &&
            permissions_are_mode_only(new_fd));
}

/* Setting the mode can rewrite an NFSv4 ACL, so a mode that is right is left alone. */
static bool copy_mode(int new_fd, mode_t mode, mode_t old_mode, failure *not_kept, failure *why)
{
    struct stat now;
    if (fstat(new_fd, &now) != 0 ||
        ((now.st_mode & 07777) != mode && fchmod(new_fd, mode) != 0 &&
         !is_unsupported_by_file_system(errno)) ||
        fstat(new_fd, &now) != 0)
        return fail_errno(why, "cannot set the mode");
    char change[48];
    snprintf(change, sizeof change, " (%04o, now %04o)", old_mode & 07777, now.st_mode & 07777);
    if ((now.st_mode & ~old_mode & (S_IRWXG | S_IRWXO) & ~(mode_t)0111) != 0)
        return fail(why, FAILURE_REFUSED,
                    "left alone, since more people could use it without its mode%s", change);
    if (now.st_mode != old_mode)
        add_loss(not_kept, "mode", change);
    return true;
}

bool permissions_copy(int old_fd, int new_fd, failure *not_kept, failure *why)
{
    not_kept->kind = FAILURE_NONE;
    struct stat old, new;
    buffer names = {0};
    bool ok =
        (fstat(old_fd, &old) == 0 && attributes_list((file_location){.fd = old_fd}, &names)) ||
        fail_errno(why, "cannot read its permissions");
    ok = ok && copy_owner(new_fd, &old, &new, not_kept, why);
    if (ok) {
        const char *acl;
        copy_attributes(old_fd, new_fd, &names, &acl, not_kept);
        mode_t mode = safe_mode(&old, &new);
        /* An ACL can shut people out, so no mode can stand in for it but the owner's alone. */
        if (!copy_acl(old_fd, new_fd, acl, new.st_gid == old.st_gid)) {
            add_loss(not_kept, "ACL", "");
            mode &= S_IRWXU;
        }
        ok = copy_mode(new_fd, mode, old.st_mode, not_kept, why);
    }
    buffer_free(&names);
    return ok;
}
