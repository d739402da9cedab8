#include "archiver/names/paths.h"

#include <ctype.h>
#include <string.h>

static bool is_dots(const char *component, size_t length, size_t dots)
{
    return length == dots && strncmp(component, "..", dots) == 0;
}

static size_t append_component(char *path, size_t length, const char *component, size_t size)
{
    if (length > 0)
        path[length++] = '/';
    memmove(path + length, component, size);
    return length + size;
}

size_t path_to_name(char *path)
{
    size_t length = 0;
    for (const char *at = path; *at != '\0'; at += strspn(at, "/")) {
        const size_t size = strcspn(at, "/");
        if (is_dots(at, size, 2)) {
            while (length > 0 && path[--length] != '/')
                continue;
        } else if (size > 0 && !is_dots(at, size, 1)) {
            length = append_component(path, length, at, size);
        }
        at += size;
    }
    path[length] = '\0';
    return length;
}

const char *path_leaf(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

size_t path_parent_length(const char *path, size_t length)
{
    const char *slash = memrchr(path, '/', length);
    return slash != NULL ? (size_t)(slash - path) : 0;
}

char *path_join(arena *pool, const char *folder, size_t length, const char *leaf, failure *why)
{
    const bool needs_slash = length > 0 && folder[length - 1] != '/';
    char *joined = arena_take(pool, length + strlen(leaf) + 2, why);
    if (joined != NULL)
        stpcpy(stpcpy(mempcpy(joined, folder, length), needs_slash ? "/" : ""), leaf);
    return joined;
}

const char *path_split(char *path, const char **leaf)
{
    char *slash = strrchr(path, '/');
    *leaf = slash != NULL ? slash + 1 : path;
    if (slash != NULL)
        *slash = '\0';
    return slash == NULL ? "." : slash == path ? "/" : path;
}

char *path_fold_case(char *path)
{
    for (char *at = path; *at != '\0'; at++) {
        if (*at >= 'A' && *at <= 'Z')
            *at += 'a' - 'A';
    }
    return path;
}

const char *name_without_root(const char *name)
{
    while (name[0] == '/' || (name[0] == '.' && name[1] == '/'))
        name++;
    return name;
}

static bool has_drive(const entry *named)
{
    return named->from_windows && isalpha((unsigned char)named->name[0]) && named->name[1] == ':' &&
           (named->name[2] == '/' || named->name[2] == '\0');
}

bool name_is_absolute(const entry *named)
{
    return named->name[0] == '/' || has_drive(named);
}

/* As in tar, "." and ".." count as components. */
size_t name_stripped_length(const entry *named, uint64_t strip)
{
    const char *at = named->name + (has_drive(named) ? 2 : 0);
    for (; strip > 0 && *at != '\0'; strip--) {
        at += strspn(at, "/");
        at += strcspn(at, "/");
    }
    return (size_t)(at - named->name);
}

bool name_to_path(const entry *named, uint64_t strip, char *path, size_t *length, failure *why)
{
    if (strlen(named->name) != named->name_length)
        return fail(why, FAILURE_REFUSED, "refused: the name has a NUL byte in it");
    *length = 0;
    size_t depth = 0;
    for (const char *at = named->name + name_stripped_length(named, strip); *at != '\0';
         at += strspn(at, "/")) {
        const size_t size = strcspn(at, "/");
        if (is_dots(at, size, 2))
            return fail_with_remedy(why, FAILURE_REFUSED, *length == 0 ? REMEDY_STRIP : REMEDY_NONE,
                                    "refused: '..' could lead outside the destination");
        if (size > 0 && !is_dots(at, size, 1)) {
            if (++depth > MAX_NESTING)
                return fail(why, FAILURE_REFUSED, "refused: nested more than %d folders deep",
                            MAX_NESTING);
            *length = append_component(path, *length, at, size);
        }
        at += size;
    }
    path[*length] = '\0';
    return true;
}

size_t name_component_count(const entry *named)
{
    size_t count = 0;
    for (const char *at = named->name + (has_drive(named) ? 2 : 0);
         *(at += strspn(at, "/")) != '\0'; at += strcspn(at, "/"))
        count++;
    return count;
}

int compare_names(const char *a, bool a_is_directory, const char *b, bool b_is_directory)
{
    const size_t shorter = strnlen(b, strlen(a));
    const int order = memcmp(a, b, shorter);
    if (order != 0)
        return order;
    a += shorter;
    b += shorter;
    const int first = *a != '\0' ? (uint8_t)*a : a_is_directory ? '/' : 0;
    const int second = *b != '\0' ? (uint8_t)*b : b_is_directory ? '/' : 0;
    return first != second ? first - second : (*a != '\0') - (*b != '\0');
}
