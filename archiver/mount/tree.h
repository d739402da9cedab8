/* The folders and names of a mounted archive. Names follow the rules of extraction: whatever could
 * lead outside, or lies behind a symbolic link, is reported and left out. Once it is built, the
 * tree never changes, and any thread may read it. */
#ifndef PLEAT_ARCHIVER_MOUNT_TREE_H
#define PLEAT_ARCHIVER_MOUNT_TREE_H

#include "archiver/mount/file_system.h"
#include "archiver/names/name_table.h"
#include "archiver/read/indexed/content_map.h"

#define NO_ENTRY SIZE_MAX

/* The root is in no folder, so its number also ends a list of children. */
enum { ROOT_NODE = 0 };

typedef struct tree_node {
    const char *name;
    size_t entry; /* the one that holds its content; NO_ENTRY for a folder that is only implied */
    bool is_folder;
    uint32_t inode; /* the first node of the same file: its own number, unless it is a hard link */
    uint32_t link_count; /* counts where `inode` is the node itself */
    uint32_t parent;
    uint32_t first_child; /* they are in the archive's order, which is the fastest to read in */
    uint32_t last_child;
    uint32_t next_sibling;
} tree_node;

/* A zeroed one is empty. */
typedef struct name_tree {
    bool keeps_sizeless; /* see is_sizeless(); it is set before the tree is built */
    ARRAY(tree_node) nodes;
    name_table children; /* from a parent's number and a name to a node */
    arena keys;
} name_tree;

/* Whether its content is lost, and it has no size. Nobody reads from a file of size 0, so it would
 * pass for sound: it must be left out, or have no status. */
static inline bool is_sizeless(const mapped_entry *holder)
{
    return holder->loss != NULL && holder->entry->size == 0;
}

/* Free the tree whatever the result. */
bool tree_build(name_tree *tree, const content_map *map, report *log, failure *why);
/* ROOT_NODE if the folder has no such name. */
uint32_t tree_find(const name_tree *tree, uint32_t folder, const char *name, size_t length);
void tree_free(name_tree *tree);

static inline uint32_t tree_size(const name_tree *tree)
{
    return (uint32_t)tree->nodes.count;
}

static inline tree_node *tree_at(const name_tree *tree, uint32_t number)
{
    return &tree->nodes.items[number];
}

#endif
