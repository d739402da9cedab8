/* Lists folders. Each is read whole and closed before those below, so depth costs no descriptor. */
#include "archiver/fs/walk.h"

#include "archiver/fs/cache_tag.h"
#include "archiver/fs/git/work_tree.h"
#include "archiver/fs/long_path.h"
#include "archiver/names/paths.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>

typedef struct walk {
    walk_result *found;
    const walk_rules *rules;
    report *log;
    git_walk git;
} walk;

typedef struct level {
    disk_file folder;
    git_folder git;
    unsigned depth;
    const struct level *above;
    bool is_hollow;
} level;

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
    if (file.name == NULL)
        return false;

    if (is_excluded(rules->excluded, file.name))
        return true;
    if (type == DT_DIR || type == DT_UNKNOWN || (type == DT_LNK && rules->follows_links))
        disk_file_examine(&file, rules->base, rules->follows_links);
    const mode_t git_type =
        type == DT_UNKNOWN || S_ISDIR(file.mode) ? file.mode : (mode_t)DTTOIF(type);
    bool is_listed = true;
    return (!rules->obeys_gitignore ||
            git_folder_lists(&state->git, &in->git, leaf, git_type, &is_listed, why)) &&
           (!is_listed || array_push(&state->found->files, file, why));
}

static bool read_children(walk *state, level *in, DIR *listing, failure *why)
{
    if (state->rules->obeys_gitignore &&
        !((in->above == NULL ||
           git_folder_enter(&state->git, &in->git, dirfd(listing), in->folder.path, why)) &&
          git_folder_read_rules(&state->git, &in->git, dirfd(listing), why)))
        return false;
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

/* The folder's children are the files from `first` to `end`. Those left out have no name. */
static bool is_hollow(const walk *state, const level *in, size_t first, size_t end)
{
    const walk_rules *rules = state->rules;
    const char *name = in->folder.name;
    if (!rules->obeys_gitignore || in->git.is_submodule ||
        (rules->kept_folders != NULL &&
         name_table_find(rules->kept_folders, name, strlen(name)) != NULL))
        return false;
    for (size_t i = first; i < end; i++) {
        disk_file child = state->found->files.items[i];
        if (child.name != NULL &&
            !own_files_recognise(rules->archive, &child, rules->base, rules->follows_links))
            return false;
    }
    return true;
}

static bool descend(walk *state, level *in, failure *why)
{
    walk_result *found = state->found;
    const size_t first = found->files.count;
    const bool is_listed = list_folder(state, in, why);
    if (!is_listed) {
        if (why->kind == FAILURE_NO_MEMORY)
            return false;
        report_problem(state->log, in->folder.path, why);
    }
    const size_t end = found->files.count;
    for (size_t i = first; i < end; i++) {
        disk_file *child = &found->files.items[i];
        if (!S_ISDIR(child->mode))
            continue;
        if (is_ancestor(in, child)) {
            child->error = ELOOP;
            continue;
        }
        level below = {.folder = *child, .git = in->git, .depth = in->depth + 1, .above = in};
        const bool is_beyond =
            state->rules->stays_on_file_system && child->device != in->folder.device;
        if (!(is_beyond ? note_pruned(found, child, PRUNED_MOUNT_POINT, why)
                        : descend(state, &below, why)) ||
            (below.is_hollow && !note_pruned(found, &below.folder, PRUNED_HOLLOW, why)))
            return false;
        if (below.is_hollow)
            found->files.items[i].name = NULL;
    }
    in->is_hollow = is_listed && is_hollow(state, in, first, end);
    return true;
}

static void drop_nameless(walk_result *found, size_t first)
{
    size_t kept = first;
    for (size_t i = first; i < found->files.count; i++) {
        if (found->files.items[i].name != NULL)
            found->files.items[kept++] = found->files.items[i];
    }
    found->files.count = kept;
}

bool walk_path(walk_result *found, const char *path, const char *typed, const walk_rules *rules,
               report *log, failure *why)
{
    char *name = arena_text(&found->names, typed, strlen(typed), why);
    if (name == NULL)
        return false;
    path_to_name(name);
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

    walk state = {found, rules, log, {.repositories = {&found->repositories, &found->names, log}}};
    const size_t first = found->files.count;
    bool ok =
        !rules->obeys_gitignore || git_folder_find(&state.git, &root.git, rules->base, path, why);
    if (!ok)
        failure_prefix(why, path);
    ok = ok && descend(&state, &root, why);
    if (rules->obeys_gitignore)
        drop_nameless(found, first);
    git_walk_free(&state.git);
    return ok;
}
