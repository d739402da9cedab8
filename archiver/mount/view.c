#include "archiver/mount/view.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "archiver/read/holes.h"

enum { DEFAULT_FOLDER_MODE = 0777 };

static const tree_node *node_of(const archive_view *self, uint64_t inode)
{
    return tree_at(&self->tree, (uint32_t)(inode - ROOT_INODE));
}

static uint64_t inode_of(const archive_view *self, uint32_t node)
{
    return (uint64_t)tree_at(&self->tree, node)->inode + ROOT_INODE;
}

static uint32_t type_bits(const entry *described)
{
    static const uint32_t special[] = {[SPECIAL_FIFO] = S_IFIFO,
                                       [SPECIAL_CHARACTER_DEVICE] = S_IFCHR,
                                       [SPECIAL_BLOCK_DEVICE] = S_IFBLK,
                                       [SPECIAL_SOCKET] = S_IFSOCK};
    switch (described->type) {
    case ENTRY_DIRECTORY:
        return S_IFDIR;
    case ENTRY_SYMLINK:
        return S_IFLNK;
    case ENTRY_SPECIAL:
        return special[described->metadata->special];
    default:
        return S_IFREG;
    }
}

/* As in extraction, setuid and setgid are dropped: `cp -p` would carry them out of the mount. */
static uint32_t permission_bits(const entry *described, uint32_t umask)
{
    if (described->type == ENTRY_SYMLINK)
        return ACCESSPERMS;
    return described->mode & (ACCESSPERMS | S_ISVTX) & ~(described->has_mode ? 0 : umask);
}

static uint64_t content_size(const entry *described)
{
    return described->type == ENTRY_FILE || described->type == ENTRY_SYMLINK ? described->size : 0;
}

file_status status_of_entry(const entry *described, view_settings settings)
{
    static const entry implied = {.type = ENTRY_DIRECTORY, .mode = DEFAULT_FOLDER_MODE};
    described = described != NULL ? described : &implied;
    const bool is_special = described->type == ENTRY_SPECIAL;
    return (file_status){
        .size = content_size(described),
        .data_size = described->type == ENTRY_FILE ? entry_data_size(described) : 0,
        .mtime = described->has_mtime ? described->mtime : settings.default_mtime,
        .mtime_nanoseconds = described->has_mtime ? described->mtime_nanoseconds : 0,
        .mode = type_bits(described) | permission_bits(described, settings.umask),
        .link_count = 1,
        .device_major = is_special ? described->metadata->device_major : 0,
        .device_minor = is_special ? described->metadata->device_minor : 0,
    };
}

static bool get_status(file_system *base, uint64_t inode, file_status *status)
{
    const archive_view *self = (archive_view *)base;
    const tree_node *node = node_of(self, inode);
    const mapped_entry *holder =
        node->entry != NO_ENTRY ? &self->map->entries.items[node->entry] : NULL;
    *status = status_of_entry(holder != NULL ? holder->entry : NULL, self->settings);
    status->link_count = node->link_count;
    return holder == NULL || !is_sizeless(holder);
}

static search_result find(file_system *base, uint64_t folder, const char *name, uint64_t *inode)
{
    const archive_view *self = (archive_view *)base;
    const uint32_t found =
        tree_find(&self->tree, (uint32_t)(folder - ROOT_INODE), name, strlen(name));
    *inode = inode_of(self, found);
    return found != ROOT_NODE ? SEARCH_FOUND : SEARCH_ABSENT;
}

/* After the dots, a position is DOT_ITEMS more than the number of the node that comes next. */
static search_result list(file_system *base, uint64_t inode, uint64_t position, folder_item *item)
{
    const archive_view *self = (archive_view *)base;
    const tree_node *folder = node_of(self, inode);
    if (position < DOT_ITEMS)
        return position == 0 ? give_item(item, ".", inode, 1)
                             : give_item(item, "..", inode_of(self, folder->parent),
                                         (uint64_t)folder->first_child + DOT_ITEMS);
    /* A program may seek to any position. */
    const uint64_t number = position - DOT_ITEMS;
    if (number == ROOT_NODE || number >= tree_size(&self->tree))
        return SEARCH_ABSENT;
    const tree_node *child = tree_at(&self->tree, (uint32_t)number);
    if (tree_at(&self->tree, child->parent) != folder)
        return SEARCH_ABSENT;
    return give_item(item, child->name, inode_of(self, (uint32_t)number),
                     (uint64_t)child->next_sibling + DOT_ITEMS);
}

static bool read_entry(archive_view *self, size_t number, data_region range, uint8_t *to,
                       failure *why)
{
    const mapped_entry *wanted = &self->map->entries.items[number];
    const entry *described = wanted->entry;
    if (described->type != ENTRY_SYMLINK)
        return random_access_read(self->content, wanted, self->region_starts[number], range, to,
                                  why);
    if (described->link_target != NULL)
        memcpy(to, described->link_target + range.offset, (size_t)range.size);
    else if (!random_access_read(self->content, wanted, self->region_starts[number], range, to,
                                 why))
        return false;
    return memchr(to, '\0', (size_t)range.size) == NULL ||
           fail(why, FAILURE_REFUSED, "refused: the link's target has a NUL byte in it");
}

static bool read_file(file_system *base, uint64_t inode, uint64_t offset, uint8_t *to, size_t *size)
{
    archive_view *self = (archive_view *)base;
    const size_t number = node_of(self, inode)->entry;
    const mapped_entry *wanted = &self->map->entries.items[number];
    const uint64_t end = content_size(wanted->entry);
    failure why;
    *size = min_size(*size, end - min_u64(offset, end));
    if (*size == 0 || read_entry(self, number, (data_region){offset, *size}, to, &why))
        return true;
    if (wanted->loss == NULL && !*base->is_stopping &&
        !atomic_exchange(&self->has_failed[number], true))
        report_entry(self->map->settings->log, wanted->entry, &why);
    return false;
}

static search_result seek(file_system *base, uint64_t inode, bool wants_hole, uint64_t *offset)
{
    const archive_view *self = (archive_view *)base;
    const entry *described = self->map->entries.items[node_of(self, inode)->entry].entry;
    const data_region all = {0, described->size};
    const bool is_sparse = entry_is_sparse(described);
    const data_region *regions = is_sparse ? described->metadata->regions : &all;
    const size_t count = is_sparse ? described->metadata->region_count : 1;
    if (*offset >= described->size)
        return SEARCH_ABSENT;
    /* Regions may touch each other, or be empty. */
    for (size_t i = is_sparse ? find_region(described, *offset) : 0; i < count; i++) {
        if (!wants_hole && regions[i].size > 0) {
            *offset = max_u64(*offset, regions[i].offset);
            return SEARCH_FOUND;
        }
        if (wants_hole && regions[i].offset > *offset)
            break;
        *offset = regions[i].offset + regions[i].size;
    }
    return wants_hole ? SEARCH_FOUND : SEARCH_ABSENT;
}

static uint64_t total_data_size(archive_view *self)
{
    uint64_t total = 0;
    for (uint32_t node = 0; node < tree_size(&self->tree); node++) {
        file_status status;
        if (tree_at(&self->tree, node)->inode == node &&
            get_status(&self->files, inode_of(self, node), &status))
            total += min_u64(status.data_size, INT64_MAX - total);
    }
    return total;
}

static bool index_regions(archive_view *self, failure *why)
{
    for (size_t i = 0; i < self->map->entries.count; i++) {
        const entry *described = self->map->entries.items[i].entry;
        const metadata *holes = described->metadata;
        if (!entry_is_sparse(described))
            continue;
        uint64_t *starts = self->region_starts[i] =
            arena_take(&self->pool, (holes->region_count + 1) * sizeof *starts, why);
        if (starts == NULL)
            return false;
        starts[0] = 0;
        for (size_t k = 0; k < holes->region_count; k++)
            starts[k + 1] = starts[k] + holes->regions[k].size;
    }
    return true;
}

bool view_open(archive_view *self, const content_map *map, random_access *content,
               view_settings settings, failure *why)
{
    *self = (archive_view){.files = {get_status, find, list, read_file, seek,
                                     .is_stopping = &content->pages.is_stopping},
                           .map = map,
                           .settings = settings,
                           .tree.keeps_sizeless = settings.lists_sizeless,
                           .content = content,
                           .region_starts = calloc(map->entries.count + 1, sizeof(uint64_t *)),
                           .has_failed = calloc(map->entries.count + 1, sizeof(atomic_bool))};
    if (self->region_starts == NULL || self->has_failed == NULL)
        return fail_memory(why);
    if (!index_regions(self, why) || !tree_build(&self->tree, map, map->settings->log, why))
        return false;
    self->files.inode_count = tree_size(&self->tree);
    self->files.data_size = total_data_size(self);
    return true;
}

void view_close(archive_view *self)
{
    free(self->region_starts);
    arena_free(&self->pool);
    tree_free(&self->tree);
    free(self->has_failed);
}
