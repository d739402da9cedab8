#include "archiver/extract/folders.h"

#include "archiver/names/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { ROOT = 0 };

typedef struct folder {
    const char *path; /* on the disk */
    const char *name; /* its path in the archive */
    final_status wanted;
    dev_t device;
    mode_t created_with;
    bool is_new;
    bool has_entry;
    bool has_content; /* some entry of this run lies in it, or was meant to */
    bool is_renamed;  /* it, or one above it */
} folder;

static const entry *find_unchosen(const folder_tree *tree, const char *name)
{
    const uint32_t *index = name_table_find(&tree->unchosen_by_path, name, strlen(name));
    return index != NULL ? &tree->unchosen.items[*index] : NULL;
}

bool folders_remember(folder_tree *tree, const entry *described, failure *why)
{
    const extract_settings *settings = tree->settings;
    char *path = arena_take(&tree->pool, (size_t)described->name_length + 1, why);
    size_t length;
    entry lasting;
    failure unsafe;
    if (path == NULL)
        return false;
    if (!name_to_path(described, components_to_strip(settings, described), path, &length,
                      &unsafe) ||
        (length == 0 && !keeps_whole_names(settings)))
        return true;
    return entry_copy(&lasting, described, &tree->pool, why) &&
           array_push(&tree->unchosen, lasting, why) &&
           name_table_set(&tree->unchosen_by_path, path, length, (uint32_t)tree->unchosen.count - 1,
                          why);
}

/* The destination is made before its entry is known. From then on it is no more open than that
 * says. If this fails, setting its final mode will say why. */
static void shut_root(folder_tree *tree, const entry *described)
{
    folder *root = &tree->folders.items[ROOT];
    const final_status wanted = final_status_of(tree->restore, described);
    struct stat status;
    if (root->is_new && fstat(tree->root, &status) == 0 &&
        fchmodat(tree->root, ".", status.st_mode & (creation_mode(&wanted) | S_ISGID), 0) == 0)
        root->created_with &= creation_mode(&wanted);
}

/* As `mkdir -p`. Returns the first errno that it met, or 0. */
static int make_path(char *path, bool *is_new)
{
    int refusal = 0;
    const size_t length = strlen(path);
    for (size_t end = 1; end <= length; end++) {
        const char next = path[end];
        if ((next != '/' && next != '\0') || path[end - 1] == '/')
            continue;
        path[end] = '\0';
        *is_new = mkdir(path, ACCESSPERMS) == 0;
        if (!*is_new && errno != EEXIST && refusal == 0)
            refusal = errno;
        path[end] = next;
    }
    return refusal;
}

/* The user named this path, so links in it are followed. */
bool folders_open_root(folder_tree *tree, failure *why)
{
    if (tree->root >= 0)
        return true;
    const char *wanted = tree->settings->folder;
    char *path = arena_text(&tree->pool, wanted, strlen(wanted), why);
    if (path == NULL || !array_reserve(&tree->folders, 1, why))
        return false;
    folder root = {.path = ".", .name = "", .created_with = ACCESSPERMS};
    const int refusal = make_path(path, &root.is_new);
    tree->root = open(wanted, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (tree->root < 0) {
        errno = errno == ENOENT && refusal != 0 ? refusal : errno;
        failure_set_errno(why, "cannot extract into %s", wanted);
        why->kind = FAILURE_LIMIT;
        return false;
    }
    struct stat status;
    root.device = fstat(tree->root, &status) == 0 ? status.st_dev : 0;
    restorer_inspect_folder(tree->restore, (file_location){tree->root, "."});
    tree->folders.items[tree->folders.count++] = root;
    if (find_unchosen(tree, "") != NULL)
        shut_root(tree, find_unchosen(tree, ""));
    return true;
}

int folders_enter_parent(folder_tree *tree, const char *disk_path, const char **leaf, failure *why)
{
    return cursor_enter_parent(&tree->at, tree->root, disk_path, strlen(disk_path), leaf, why);
}

static const char *find_disk_path(folder_tree *tree, const folder *parent, const char *path,
                                  size_t length, failure *why)
{
    const size_t above = path_parent_length(path, length);
    const naming wanted = {.path = path,
                           .length = length,
                           .leaf = path + above + (above > 0),
                           .disk_parent = parent->is_renamed ? parent->path : NULL,
                           .device = parent->device};
    const char *known = renamer_foresee(&tree->names, &wanted);
    if (known != NULL)
        return known;
    const int fd = cursor_enter(&tree->at, tree->root, parent->path,
                                above > 0 ? strlen(parent->path) : 0, why);
    return fd >= 0
               ? renamer_choose(&tree->names, &wanted, fd, &tree->taken, tree->settings->log, why)
               : NULL;
}

static bool refuse(const char *path, size_t length, bool is_symlink, failure *why)
{
    if (is_symlink)
        return fail(why, FAILURE_REFUSED,
                    "refused: %.*s is a symbolic link, and nothing is written through one",
                    (int)length, path);
    return fail(why, FAILURE_REFUSED, "%.*s is a file, so it cannot be a folder too", (int)length,
                path);
}

static bool adopt_existing(folder_tree *tree, file_location where, folder *found,
                           const entry *described, failure *why)
{
    struct stat status;
    if (fstatat(where.fd, where.path, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return fail_errno(why, "cannot make the folder %s", found->path);
    if (!S_ISDIR(status.st_mode)) {
        tree->obstacle = found->path;
        return refuse(found->path, strlen(found->path), S_ISLNK(status.st_mode), why);
    }
    /* An earlier extraction may have left it read-only. If this fails, its files will say so. */
    if ((status.st_mode & S_IRWXU) != S_IRWXU && described != NULL && described->has_mode &&
        tree->settings->existing == EXISTING_REPLACE)
        fchmodat(where.fd, where.path, (status.st_mode & MODE_BITS) | S_IRWXU, AT_SYMLINK_NOFOLLOW);
    found->device = status.st_dev;
    restorer_inspect_folder(tree->restore, where);
    return true;
}

/* Until the end it stays open to its owner, and is no more open to others than it will be. */
static bool make(folder_tree *tree, const folder *above, const char *prefix, size_t length,
                 const entry *described, failure *why)
{
    const char *path = arena_text(&tree->pool, prefix, length, why);
    folder made = {.path = path != NULL ? find_disk_path(tree, above, path, length, why) : NULL,
                   .name = path,
                   .device = above->device,
                   .created_with = ACCESSPERMS};
    const char *leaf;
    const int parent = made.path != NULL ? folders_enter_parent(tree, made.path, &leaf, why) : -1;
    if (parent < 0)
        return false;
    const entry *recorded = described != NULL ? described : find_unchosen(tree, path);
    if (recorded != NULL) {
        const final_status wanted = final_status_of(tree->restore, recorded);
        made.created_with = creation_mode(&wanted);
    }
    made.is_renamed = made.path != path;
    made.is_new = mkdirat(parent, leaf, made.created_with) == 0;
    if (!made.is_new && errno != EEXIST)
        return fail_errno(why, "cannot make the folder %s", made.path);
    return (made.is_new ||
            adopt_existing(tree, (file_location){parent, leaf}, &made, described, why)) &&
           array_push(&tree->folders, made, why) &&
           claims_add_folder(&tree->taken, path, length, (uint32_t)tree->folders.count - 1, why);
}

static const folder *find_or_make_parent(folder_tree *tree, const char *path, size_t length,
                                         failure *why);

/* `described` is the folder's entry, if it has one. The result moves when a folder is added. */
static folder *find_or_make(folder_tree *tree, const char *path, size_t length,
                            const entry *described, failure *why)
{
    const claim found =
        length > 0 ? claims_find(&tree->taken, path, length) : (claim){CLAIM_FOLDER, ROOT};
    if (found.kind == CLAIM_FOLDER)
        return &tree->folders.items[found.number];
    if (found.kind != CLAIM_NONE) {
        refuse(path, length, found.kind == CLAIM_SYMLINK, why);
        return NULL;
    }
    const folder *above = find_or_make_parent(tree, path, length, why);
    return above != NULL && make(tree, above, path, length, described, why)
               ? array_last(&tree->folders)
               : NULL;
}

static const folder *find_or_make_parent(folder_tree *tree, const char *path, size_t length,
                                         failure *why)
{
    folder *parent = find_or_make(tree, path, path_parent_length(path, length), NULL, why);
    if (parent != NULL)
        parent->has_content = true;
    return parent;
}

/* Some programs give folders a file's mode, with which even their owner could not enter them. */
static void allow_search(folder_tree *tree, const entry *described, final_status *wanted)
{
    if (!wanted->sets_mode || final_status_over(tree->restore, described).metadata != NULL ||
        (wanted->mode & (S_IRUSR | S_IXUSR)) != S_IRUSR)
        return;
    wanted->mode |= S_IXUSR;
    if (!tree->has_told_of_search)
        report_note(tree->settings->log,
                    "folders that were recorded without search permission get it for their owner");
    tree->has_told_of_search = true;
}

static bool describe(folder_tree *tree, folder *found, const entry *described, failure *why)
{
    final_status *wanted = &found->wanted;
    *wanted = (found->is_new ? final_status_of : final_status_over)(tree->restore, described);
    found->has_entry = true;
    allow_search(tree, described, wanted);
    left_out_add(&tree->skipped, tree->restore, described);
    entry lasting;
    if (wanted->metadata == NULL)
        return true;
    const bool ok = entry_copy(&lasting, described, &tree->pool, why);
    wanted->metadata = ok ? lasting.metadata : NULL;
    return ok;
}

/* An existing destination may be a home folder, or /tmp. Only a full restore touches it. */
static bool describe_root(folder_tree *tree, const entry *described, failure *why)
{
    folder *root = &tree->folders.items[ROOT];
    struct stat status;
    shut_root(tree, described);
    if (root->is_new || tree->settings->keeps_metadata)
        return describe(tree, root, described, why);
    tree->skipped.destination_mode =
        described->has_mode && (described->mode & S_IRWXO) == 0 &&
        fstat(tree->root, &status) == 0 &&
        (status.st_mode & ~(mode_t)described->mode & (S_IRWXG | S_IRWXO)) != 0;
    return true;
}

bool folders_add(folder_tree *tree, const char *path, size_t length, const entry *described,
                 failure *why)
{
    if (length == 0)
        return describe_root(tree, described, why);
    folder *found = find_or_make(tree, path, length, described, why);
    /* A folder that was there before keeps its own mode and time, unless files are replaced too. */
    return found != NULL && ((!found->is_new && tree->settings->existing != EXISTING_REPLACE) ||
                             describe(tree, found, described, why));
}

const char *folders_prepare(folder_tree *tree, const char *path, size_t length,
                            bool *is_in_new_folder, failure *why)
{
    const size_t above = path_parent_length(path, length);
    const folder *parent = find_or_make_parent(tree, path, length, why);
    /* The root is what the user named, and others may well be writing to it. */
    *is_in_new_folder = parent != NULL && parent->is_new && above > 0;
    return parent != NULL ? find_disk_path(tree, parent, path, length, why) : NULL;
}

bool folders_is_unused(const folder_tree *tree, claim taken, bool *is_new)
{
    *is_new = tree->folders.items[taken.number].is_new;
    return !tree->folders.items[taken.number].has_content;
}

void folders_forget(folder_tree *tree, claim taken)
{
    folder *gone = &tree->folders.items[taken.number];
    claims_release(&tree->taken, gone->name, strlen(gone->name));
    *gone = (folder){.path = gone->path, .name = gone->name};
}

void folders_remove(folder_tree *tree)
{
    for (size_t i = tree->folders.count; i-- > ROOT + 1;) {
        const folder *made = &tree->folders.items[i];
        const char *leaf;
        failure ignored;
        const int parent =
            made->is_new ? folders_enter_parent(tree, made->path, &leaf, &ignored) : -1;
        if (parent >= 0)
            unlinkat(parent, leaf, AT_REMOVEDIR);
    }
}

/* A setgid bit that it inherited stays, as with chmod(1), since a shared folder relies on it. */
static bool restore_opened(folder_tree *tree, file_location where, const char *path,
                           final_status wanted, failure *why)
{
    const int fd = openat(where.fd, where.path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    struct stat status;
    bool ok = fd >= 0 && fstat(fd, &status) == 0;
    if (ok) {
        wanted.mode |= status.st_mode & S_ISGID;
        wanted.sets_mode &= wanted.mode != (status.st_mode & MODE_BITS);
        ok = restore_status(tree->restore, (file_location){.fd = fd}, path, &wanted, why);
    } else {
        failure_set_errno(why, "cannot set the mode");
    }
    if (fd >= 0)
        close(fd);
    return ok;
}

static bool finish(folder_tree *tree, const folder *made, failure *why)
{
    final_status wanted = made->wanted;
    if (made->is_new && creation_gives_mode(tree->restore, made->created_with, wanted.mode))
        wanted.sets_mode = false;
    const bool needs_opening = wanted.sets_mode || wanted.metadata != NULL;
    if (!needs_opening && !wanted.sets_time)
        return true;
    file_location where;
    where.fd = folders_enter_parent(tree, made->path, &where.path, why);
    if (where.fd < 0)
        return false;
    return needs_opening ? restore_opened(tree, where, made->path, wanted, why)
                         : restore_status(tree->restore, where, made->path, &wanted, why);
}

/* Backwards, so that a folder is done before the one above it can be shut. */
void folders_finish(folder_tree *tree)
{
    for (size_t i = tree->folders.count; i-- > 0;) {
        failure why;
        folder *made = &tree->folders.items[i];
        const entry *unchosen =
            made->is_new && !made->has_entry ? find_unchosen(tree, made->name) : NULL;
        if ((unchosen != NULL && !describe(tree, made, unchosen, &why)) ||
            !finish(tree, made, &why))
            report_problem(tree->settings->log, made->path, &why);
    }
}

void folders_free(folder_tree *tree)
{
    cursor_free(&tree->at);
    claims_free(&tree->taken);
    renamer_free(&tree->names);
    array_free(&tree->folders);
    array_free(&tree->unchosen);
    name_table_free(&tree->unchosen_by_path);
    arena_free(&tree->pool);
    if (tree->root >= 0)
        close(tree->root);
}
