#include "archiver/mount/tree.h"

#include "archiver/names/paths.h"

#include <limits.h>
#include <stdlib.h>

typedef struct child_key {
    uint32_t parent;
    char name[LONGEST_COMPONENT];
} child_key;

uint32_t tree_find(const name_tree *tree, uint32_t folder, const char *name, size_t length)
{
    if (length > LONGEST_COMPONENT)
        return ROOT_NODE;
    child_key key;
    key.parent = folder;
    memcpy(key.name, name, length);
    const uint32_t *found =
        name_table_find(&tree->children, (const char *)&key, sizeof folder + length);
    return found != NULL ? *found : ROOT_NODE;
}

/* A name of a few bytes can imply many folders, so an archive must not ask for any number. */
static bool has_room(const name_tree *tree, const content_map *map, failure *why)
{
    enum { BYTES_PER_NODE = 4 * sizeof(tree_node) };
    return tree_size(tree) <
               min_u64(UINT32_MAX - 1, map->settings->allowed.memory / BYTES_PER_NODE) ||
           fail_with_remedy(why, FAILURE_NO_MEMORY, REMEDY_MORE_MEMORY,
                            "its names need more memory than is allowed");
}

/* Finds the child, or adds it as an implied folder. */
static bool reach_child(name_tree *tree, uint32_t *at, const char *name, size_t length,
                        bool *is_new, failure *why)
{
    const uint32_t parent = *at;
    *at = tree_find(tree, parent, name, length);
    *is_new = *at == ROOT_NODE;
    if (!*is_new)
        return true;
    *at = tree_size(tree);
    char *key = arena_take(&tree->keys, sizeof parent + length + 1, why);
    if (key == NULL)
        return false;
    char *const own_name = mempcpy(key, &parent, sizeof parent);
    *(char *)mempcpy(own_name, name, length) = '\0';
    const tree_node child = {
        .name = own_name, .entry = NO_ENTRY, .is_folder = true, .parent = parent};
    if (!array_push(&tree->nodes, child, why))
        return false;
    tree_node *folder = tree_at(tree, parent);
    *(folder->last_child != ROOT_NODE ? &tree_at(tree, folder->last_child)->next_sibling
                                      : &folder->first_child) = *at;
    folder->last_child = *at;
    return name_table_set(&tree->children, key, sizeof parent + length, *at, why);
}

static bool check_components(const char *path, failure *why)
{
    for (const char *at = path; *at != '\0'; at += strspn(at, "/")) {
        const size_t length = strcspn(at, "/");
        if (length > LONGEST_COMPONENT)
            return fail(why, FAILURE_REFUSED, "refused: a part of the name is longer than %d bytes",
                        LONGEST_COMPONENT);
        at += length;
    }
    return true;
}

static bool check_type(const name_tree *tree, const mapped_entry *holder, failure *why)
{
    const entry *described = holder->entry;
    if (is_sizeless(holder) && !tree->keeps_sizeless)
        return fail_as(why, holder->loss);
    if (described->type == ENTRY_HARDLINK)
        return fail(why, FAILURE_REFUSED, "it is a hard link to %s, which is not in the archive",
                    described->link_target);
    if (described->type == ENTRY_SPECIAL)
        return (described->metadata != NULL && described->metadata->special != SPECIAL_NONE) ||
               fail(why, FAILURE_REFUSED, "skipped: it is a special file of an unknown kind");
    if (described->type == ENTRY_SYMLINK && described->size >= PATH_MAX)
        return fail(why, FAILURE_REFUSED, "refused: the link's target is too long");
    return described->type != ENTRY_FILE || described->size <= INT64_MAX ||
           fail(why, FAILURE_REFUSED, "refused: no file can be so large");
}

static bool may_replace(const tree_node *old, const entry *described, failure *why)
{
    if (old->is_folder)
        return described->type == ENTRY_DIRECTORY ||
               (described->supersedes && old->first_child == ROOT_NODE) ||
               fail(why, FAILURE_REFUSED, "a folder of this name is in the way");
    return described->supersedes ||
           fail(why, FAILURE_REFUSED, "a duplicate name: the first entry is shown");
}

static bool place_entry(name_tree *tree, const content_map *map, const mapped_entry *added,
                        buffer *scratch, failure *why)
{
    const entry *described = added->entry;
    size_t path_length;
    if (!buffer_reserve(scratch, (size_t)described->name_length + 1, why))
        return false;
    char *const path = (char *)scratch->data;
    if (!name_to_path(described, 0, path, &path_length, why) || !check_components(path, why) ||
        !check_type(tree, &map->entries.items[added->origin], why) || !has_room(tree, map, why))
        return false;
    if (path_length == 0 && described->type != ENTRY_DIRECTORY)
        return fail(why, FAILURE_REFUSED, "refused: it has no name");
    uint32_t at = ROOT_NODE;
    bool is_new = false;
    for (const char *name = path; *name != '\0'; name += strspn(name, "/")) {
        const size_t length = strcspn(name, "/");
        if (!tree_at(tree, at)->is_folder)
            return fail(why, FAILURE_REFUSED, "refused: '%s' on its way is no folder",
                        tree_at(tree, at)->name);
        if (!reach_child(tree, &at, name, length, &is_new, why))
            return false;
        name += length;
    }
    tree_node *node = tree_at(tree, at);
    if (!is_new && !may_replace(node, described, why))
        return false;
    node->entry = added->origin;
    node->is_folder = described->type == ENTRY_DIRECTORY;
    return true;
}

static bool count_links(name_tree *tree, size_t entry_count, failure *why)
{
    uint32_t *first_nodes = calloc(entry_count + 1, sizeof *first_nodes);
    if (first_nodes == NULL)
        return fail_memory(why);
    for (uint32_t number = 0; number < tree_size(tree); number++) {
        tree_node *node = tree_at(tree, number);
        if (!node->is_folder && first_nodes[node->entry] == ROOT_NODE)
            first_nodes[node->entry] = number;
        node->inode = node->is_folder ? number : first_nodes[node->entry];
        tree_at(tree, node->inode)->link_count++;
        /* A folder has a second name in its own ".", and its ".." is one for its parent. */
        if (node->is_folder)
            node->link_count++;
        if (node->is_folder && number != ROOT_NODE)
            tree_at(tree, node->parent)->link_count++;
    }
    free(first_nodes);
    return true;
}

bool tree_build(name_tree *tree, const content_map *map, report *log, failure *why)
{
    const tree_node root = {.name = "", .entry = NO_ENTRY, .is_folder = true};
    buffer scratch = {0};
    bool ok = array_push(&tree->nodes, root, why);
    for (size_t i = 0; ok && i < map->entries.count; i++) {
        const mapped_entry *added = &map->entries.items[i];
        const bool is_placed = place_entry(tree, map, added, &scratch, why);
        ok = is_placed || why->kind != FAILURE_NO_MEMORY;
        if (ok && (!is_placed || added->loss != NULL))
            report_entry(log, added->entry, is_placed ? added->loss : why);
    }
    buffer_free(&scratch);
    return ok && count_links(tree, map->entries.count, why);
}

void tree_free(name_tree *tree)
{
    array_free(&tree->nodes);
    name_table_free(&tree->children);
    arena_free(&tree->keys);
}
