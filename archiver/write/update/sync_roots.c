#include "archiver/write/update/sync_roots.h"

#include "archiver/fs/long_path.h"
#include "archiver/names/paths.h"

#include <errno.h>
#include <fcntl.h>

typedef struct sync_root {
    const char *name;
    const char *disk_path;
    struct sync_root *earlier; /* the previous root with the same name, or NULL */
    bool is_checked;
} sync_root;

static bool join(sync_roots *self, const char *folder, const char *rest, failure *why)
{
    self->path.size = 0;
    return buffer_append_text(&self->path, folder, strlen(folder), why) &&
           buffer_append_text(&self->path, "/", *rest != '/' && *rest != '\0', why) &&
           buffer_append_text(&self->path, rest, strlen(rest), why);
}

/* No archive holds a socket, so one that has taken a file's name leaves nothing there. */
static bool is_missing_below(sync_roots *self, const char *root, const char *rest)
{
    failure ignored;
    struct stat status;
    if (!join(self, root, rest, &ignored))
        return false;
    return long_stat(self->rules->base, (const char *)self->path.data, &status,
                     AT_SYMLINK_NOFOLLOW) == 0
               ? S_ISSOCK(status.st_mode)
               : errno == ENOENT || errno == ENOTDIR;
}

bool sync_roots_start(sync_roots *self, const sync_rules *rules, failure *why)
{
    const text_list paths = rules->paths;
    *self = (sync_roots){.rules = rules};
    self->roots = arena_take(&self->names, paths.count * sizeof *self->roots, why);
    for (size_t i = 0; self->roots != NULL && i < paths.count; i++) {
        char *typed = arena_text(&self->names, paths.items[i], strlen(paths.items[i]), why);
        if (typed == NULL)
            return false;
        /* A wholly missing path is more likely a typo, or a disk that is not mounted. */
        if (is_missing_below(self, rules->disk_paths[i], ""))
            continue;
        path_to_name(typed);
        const char *name = prefix_apply(&rules->prefix, typed, &self->names, why);
        if (name == NULL)
            return false;
        const size_t length = strlen(name);
        const uint32_t *earlier = name_table_find(&self->by_name, name, length);
        self->roots[i] = (sync_root){name, rules->disk_paths[i],
                                     earlier != NULL ? &self->roots[*earlier] : NULL, false};
        if (!name_table_set(&self->by_name, name, length, (uint32_t)i, why))
            return false;
    }
    return self->roots != NULL;
}

void sync_roots_free(sync_roots *self)
{
    name_table_free(&self->by_name);
    arena_free(&self->names);
    buffer_free(&self->path);
}

/* Iterates over the roots that contain or equal a name, outermost first. Start with NULL. */
static sync_root *next_root(const sync_roots *self, const char *name, const sync_root *previous)
{
    if (previous != NULL && previous->earlier != NULL)
        return previous->earlier;
    size_t length = previous != NULL ? strlen(previous->name) : 0;
    const uint32_t *found = previous == NULL ? name_table_find(&self->by_name, name, 0) : NULL;
    while (found == NULL && self->by_name.count > 0 && name[length] != '\0') {
        length += 1 + strcspn(name + length + 1, "/");
        found = name_table_find(&self->by_name, name, length);
    }
    return found != NULL ? &self->roots[*found] : NULL;
}

/* Absence from the survey is not enough: the file may be excluded, or its folder unreadable. */
bool sync_roots_is_deleted(sync_roots *self, const entry *old)
{
    const char *name = name_without_root(old->name);
    const sync_root *root = next_root(self, name, NULL);
    const bool has_root = root != NULL;
    while (root != NULL && is_missing_below(self, root->disk_path, name + strlen(root->name)))
        root = next_root(self, name, root);
    return has_root && root == NULL;
}

static bool check_root(const sync_roots *self, const sync_root *root, failure *why)
{
    struct stat status;
    if (long_stat(self->rules->base, root->disk_path, &status,
                  self->rules->follows_links ? 0 : AT_SYMLINK_NOFOLLOW) != 0)
        return fail_errno(why, "cannot read %s", root->disk_path);
    if (S_ISLNK(status.st_mode))
        return fail_with_remedy(
            why, FAILURE_REFUSED, REMEDY_FOLLOW_OR_ALLOW_EMPTY,
            "left as it is: %s has become a symbolic link, which would replace all that it held",
            root->disk_path);
    return !is_empty_folder(self->rules->base, root->disk_path) ||
           fail_with_remedy(why, FAILURE_REFUSED, REMEDY_ALLOW_EMPTY,
                            "left as it is: %s has become empty, as if its disk were not mounted",
                            root->disk_path);
}

bool sync_roots_check_loss(sync_roots *self, const entry *old, failure *why)
{
    const char *name = name_without_root(old->name);
    for (sync_root *root = NULL;
         !self->rules->allows_empty && (root = next_root(self, name, root)) != NULL;) {
        if (!root->is_checked && !check_root(self, root, why))
            return false;
        root->is_checked = true;
    }
    return true;
}
