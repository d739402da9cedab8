/* Lists folders. Each is read whole and closed before those below, so depth costs no descriptor. */
#include "archiver/fs/walk.h"

#include "archiver/fs/cache_tag.h"
#include "archiver/fs/gitignore.h"
#include "archiver/fs/long_path.h"
#include "archiver/names/paths.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>

typedef struct walk {
    walk_result *found;
    const walk_rules *rules;
    report *log;
    size_t root_name_length;
    buffer git_path; /* the root's place in its repository, then a path below it */
    size_t git_root_length;
} walk;

typedef struct level {
    disk_file folder;
    const ignore_rule *ignored;
    unsigned depth;
    const struct level *above;
} level;

static bool set_git_path(walk *state, const char *name, failure *why)
{
    const char *below_root = name + state->root_name_length;
    below_root += *below_root == '/';
    state->git_path.size = state->git_root_length;
    return buffer_append_text(&state->git_path, below_root, strlen(below_root), why);
}

static bool note_pruned(walk_result *found, const disk_file *folder, prune_cause cause,
                        failure *why)
{
    const pruned_folder added = {folder->path, folder->name, cause, found->pruned};
    found->pruned = arena_copy(&found->names, &added, sizeof added, why);
    return found->pruned != NULL;
}

/* `type` is a d_type of readdir(). */
static bool add_child(walk *state, const level *in, const char *leaf, unsigned char type,
                      failure *why)
{
    const walk_rules *rules = state->rules;
    arena *names = &state->found->names;
    disk_file file = {.path =
                          path_join(names, in->folder.path, strlen(in->folder.path), leaf, why)};
    if (file.path == NULL)
        return false;
    /* Mostly the name is the end of the path, and needs no memory of its own. */
    const size_t name_length = strlen(in->folder.name);
    const size_t tail = name_length + (name_length > 0) + strlen(leaf);
    const size_t path_length = strlen(file.path);
    file.name = file.path + path_length - min_size(tail, path_length);
    if (tail > path_length || strncmp(file.name, in->folder.name, name_length) != 0)
        file.name = path_join(names, in->folder.name, name_length, leaf, why);
    if (file.name == NULL || (rules->obeys_gitignore && !set_git_path(state, file.name, why)))
        return false;

    if (is_excluded(rules->excluded, file.name))
        return true;
    if (type == DT_DIR || type == DT_UNKNOWN || (type == DT_LNK && rules->follows_links))
        disk_file_examine(&file, rules->base, rules->follows_links);
    if (rules->obeys_gitignore &&
        gitignore_ignores(in->ignored, (const char *)state->git_path.data, S_ISDIR(file.mode)))
        return true;
    return array_push(&state->found->files, file, why);
}

static bool read_children(walk *state, level *in, DIR *listing, failure *why)
{
    if (state->rules->obeys_gitignore) {
        if (!set_git_path(state, in->folder.name, why))
            return false;
        const size_t length = state->git_path.size + (in->above != NULL);
        if (!gitignore_load(&in->ignored, dirfd(listing), ".gitignore", length,
                            &state->found->names, why))
            return false;
    }
    if (state->rules->skips_caches && has_cache_tag(dirfd(listing), state->rules->follows_links))
        return note_pruned(state->found, &in->folder, PRUNED_CACHE, why) &&
               add_child(state, in, CACHE_TAG_NAME, DT_UNKNOWN, why);
    for (;;) {
        errno = 0;
        const struct dirent *child = next_child(listing);
        if (child == NULL)
            return errno == 0 || fail_errno(why, "cannot list the folder");
        if (!add_child(state, in, child->d_name, child->d_type, why))
            return false;
    }
}

static bool list_folder(walk *state, level *in, failure *why)
{
    if (in->depth >= MAX_NESTING)
        return fail(why, FAILURE_REFUSED, "nested more than %d folders deep", MAX_NESTING);
    DIR *listing = long_opendir(state->rules->base, in->folder.path);
    if (listing == NULL)
        return fail_errno(why, "cannot list the folder");
    const bool ok = read_children(state, in, listing, why);
    closedir(listing);
    return ok;
}

static bool is_ancestor(const level *in, const disk_file *folder)
{
    while (in != NULL && (in->folder.device != folder->device ||
                          in->folder.inode != folder->inode || in->folder.ctime != folder->ctime))
        in = in->above;
    return in != NULL;
}

static bool descend(walk *state, level *in, failure *why)
{
    const size_t first = state->found->files.count;
    if (!list_folder(state, in, why)) {
        if (why->kind == FAILURE_NO_MEMORY)
            return false;
        report_problem(state->log, in->folder.path, why);
    }
    for (size_t i = first, end = state->found->files.count; i < end; i++) {
        disk_file *child = &state->found->files.items[i];
        if (!S_ISDIR(child->mode))
            continue;
        if (is_ancestor(in, child)) {
            child->error = ELOOP;
            continue;
        }
        level below = {*child, in->ignored, in->depth + 1, in};
        const bool is_beyond =
            state->rules->stays_on_file_system && child->device != in->folder.device;
        if (!(is_beyond ? note_pruned(state->found, child, PRUNED_MOUNT_POINT, why)
                        : descend(state, &below, why)))
            return false;
    }
    return true;
}

bool walk_path(walk_result *found, const char *path, const char *typed, const walk_rules *rules,
               report *log, failure *why)
{
    char *name = arena_text(&found->names, typed, strlen(typed), why);
    if (name == NULL)
        return false;
    walk state = {found, rules, log, .root_name_length = path_to_name(name)};
    level root = {.folder = {.path = path, .name = name}};
    if (is_excluded(rules->excluded, name) && *name != '\0')
        return true;
    disk_file_examine(&root.folder, rules->base, rules->follows_links);
    const bool is_folder = S_ISDIR(root.folder.mode);
    const bool is_dot = is_folder && *name == '\0';
    disk_file own = root.folder;
    own.name = is_dot ? "." : name;
    own.is_named = true;
    if ((!is_dot || rules->takes_dot) && !array_push(&found->files, own, why))
        return false;
    if (!is_folder || rules->stays_shallow)
        return true;

    bool ok =
        !rules->obeys_gitignore || gitignore_load_ancestors(&root.ignored, rules->base, path,
                                                            &state.git_path, &found->names, why);
    state.git_root_length = state.git_path.size;
    ok = ok && descend(&state, &root, why);
    buffer_free(&state.git_path);
    return ok;
}
