#include "archiver/fs/attributes.h"

#include "archiver/fs/long_path.h"

#include <errno.h>
#include <linux/limits.h>
#include <sys/xattr.h>

/* The kernel allocates as much as it is offered, so the first offer is small. */
enum { USUAL_SIZE = 1 << 10, MAX_SIZE = XATTR_SIZE_MAX };

/* With a name it reads that attribute's value, and without one the list of names. */
static ssize_t query(file_location file, const char *name, void *to, size_t size)
{
    if (file.path == NULL)
        return name != NULL ? fgetxattr(file.fd, name, to, size) : flistxattr(file.fd, to, size);
    short_path alias;
    short_path_open(&alias, file.fd, file.path);
    const ssize_t count =
        name != NULL ? lgetxattr(alias.text, name, to, size) : llistxattr(alias.text, to, size);
    short_path_close(&alias);
    return count;
}

static bool query_at_most(file_location file, const char *name, size_t size, buffer *to)
{
    failure ignored;
    to->size = 0;
    if (!buffer_reserve(to, size, &ignored)) {
        errno = ENOMEM;
        return false;
    }
    const ssize_t count = query(file, name, to->data, size);
    to->size = count > 0 ? (size_t)count : 0;
    return count >= 0;
}

/* A NULL name gets the list of names. */
bool attribute_get(file_location file, const char *name, buffer *value)
{
    return query_at_most(file, name, USUAL_SIZE, value) ||
           (errno == ERANGE && query_at_most(file, name, MAX_SIZE, value));
}

bool attributes_list(file_location file, buffer *names)
{
    return attribute_get(file, NULL, names) || errno == ENOTSUP || errno == ENOSYS;
}

static bool means_absent(int code)
{
    return code == ENODATA || code == ENOTSUP || code == ENOSYS;
}

bool attribute_may_exist(file_location file, const char *name)
{
    return query(file, name, NULL, 0) >= 0 || !means_absent(errno);
}

bool attribute_set(file_location file, const char *name, span value)
{
    if (file.path == NULL)
        return fsetxattr(file.fd, name, value.data, value.size, 0) == 0;
    short_path alias;
    short_path_open(&alias, file.fd, file.path);
    const bool ok = lsetxattr(alias.text, name, value.data, value.size, 0) == 0;
    short_path_close(&alias);
    return ok;
}

bool attribute_remove(file_location file, const char *name)
{
    if (file.path == NULL)
        return fremovexattr(file.fd, name) == 0 || means_absent(errno);
    short_path alias;
    short_path_open(&alias, file.fd, file.path);
    const bool ok = lremovexattr(alias.text, name) == 0 || means_absent(errno);
    short_path_close(&alias);
    return ok;
}
