#include "archiver/mount/versions_view.h"

/* Versions stay loaded up to KEPT_ENTRIES together, which take about 40 MiB. But some stay whatever
 * their size, or a program that compares them would have them loaded in turn for each file. */
enum { KEPT_ENTRIES = 128 << 10, FEWEST_KEPT = 4 };
enum { FOLDER_SHIFT = 32 };

static uint64_t outer_inode(size_t folder, uint64_t inner)
{
    return (uint64_t)(folder + 1) << FOLDER_SHIFT | inner;
}

static size_t folder_of(uint64_t inode)
{
    return (size_t)(inode >> FOLDER_SHIFT) - 1;
}

static uint64_t inner_inode(uint64_t inode)
{
    return (uint32_t)inode;
}

static void make_room(versions_view *self, const version_folder *coming)
{
    uint64_t entries = min_u64(coming->version->outline->entries, KEPT_ENTRIES);
    size_t kept = 0;
    for (; kept < min_size(self->loaded_count, MOST_LOADED_VERSIONS - 1); kept++) {
        entries += self->loaded[kept]->inode_count;
        if (entries > KEPT_ENTRIES && kept + 1 >= FEWEST_KEPT)
            break;
    }
    while (self->loaded_count > kept)
        folder_unload(self->loaded[--self->loaded_count]);
}

static bool load(versions_view *self, version_folder *wanted)
{
    pthread_rwlock_wrlock(&self->views_in_use);
    make_room(self, wanted);
    const bool ok = folder_load(wanted, &self->source);
    if (ok)
        self->loaded[self->loaded_count++] = wanted;
    pthread_rwlock_unlock(&self->views_in_use);
    return ok;
}

static void move_to_front(versions_view *self, version_folder *used)
{
    size_t at = 0;
    while (self->loaded[at] != used)
        at++;
    for (; at > 0; at--)
        self->loaded[at] = self->loaded[at - 1];
    self->loaded[0] = used;
}

/* The view that has the inode, which stays until leave(); or NULL. */
static file_system *enter(versions_view *self, uint64_t inode)
{
    version_folder *wanted = &self->folders[folder_of(inode)];
    file_system *inner = NULL;
    pthread_mutex_lock(&self->gate);
    if (wanted->view != NULL || (!wanted->is_lost && load(self, wanted))) {
        move_to_front(self, wanted);
        inner = &wanted->view->files;
        pthread_rwlock_rdlock(&self->views_in_use);
    }
    pthread_mutex_unlock(&self->gate);
    return inner;
}

static void leave(versions_view *self)
{
    pthread_rwlock_unlock(&self->views_in_use);
}

static bool get_status(file_system *base, uint64_t inode, file_status *status)
{
    versions_view *self = (versions_view *)base;
    if (inode == ROOT_INODE) {
        *status = status_of_entry(NULL, self->source.settings);
        status->link_count = (uint32_t)self->count + DOT_ITEMS;
        return true;
    }
    if (inner_inode(inode) == ROOT_INODE) {
        pthread_mutex_lock(&self->gate);
        const bool ok = folder_status(&self->folders[folder_of(inode)], &self->source, status);
        pthread_mutex_unlock(&self->gate);
        return ok;
    }
    file_system *inner = enter(self, inode);
    if (inner == NULL)
        return false;
    const bool ok = inner->status(inner, inner_inode(inode), status);
    leave(self);
    return ok;
}

static search_result find_folder(const versions_view *self, const char *name, uint64_t *inode)
{
    const size_t at =
        PARTITION_POINT(i, 0, self->count, strcmp(self->names[i].name.text, name) < 0);
    *inode = outer_inode(at, ROOT_INODE);
    return at < self->count && strcmp(self->names[at].name.text, name) == 0 ? SEARCH_FOUND
                                                                            : SEARCH_ABSENT;
}

static search_result find(file_system *base, uint64_t folder, const char *name, uint64_t *inode)
{
    versions_view *self = (versions_view *)base;
    if (folder == ROOT_INODE)
        return find_folder(self, name, inode);
    file_system *inner = enter(self, folder);
    if (inner == NULL)
        return SEARCH_FAILED;
    const search_result result = inner->find(inner, inner_inode(folder), name, inode);
    leave(self);
    if (result == SEARCH_FOUND)
        *inode = outer_inode(folder_of(folder), *inode);
    return result;
}

static search_result list_folders(const versions_view *self, uint64_t position, folder_item *item)
{
    if (position < DOT_ITEMS)
        return give_item(item, position == 0 ? "." : "..", ROOT_INODE, position + 1);
    if (position - DOT_ITEMS >= self->count)
        return SEARCH_ABSENT;
    const size_t at = (size_t)(position - DOT_ITEMS);
    give_item(item, self->names[at].name.text, outer_inode(at, ROOT_INODE), position + 1);
    item->has_costly_status = true;
    return SEARCH_FOUND;
}

static search_result list(file_system *base, uint64_t folder, uint64_t position, folder_item *item)
{
    versions_view *self = (versions_view *)base;
    if (folder == ROOT_INODE)
        return list_folders(self, position, item);
    file_system *inner = enter(self, folder);
    if (inner == NULL)
        return SEARCH_FAILED;
    const search_result result = inner->list(inner, inner_inode(folder), position, item);
    leave(self);
    if (result == SEARCH_FOUND) {
        const bool leads_out = inner_inode(folder) == ROOT_INODE && strcmp(item->name, "..") == 0;
        item->inode = leads_out ? ROOT_INODE : outer_inode(folder_of(folder), item->inode);
    }
    return result;
}

static bool read_file(file_system *base, uint64_t inode, uint64_t offset, uint8_t *to, size_t *size)
{
    versions_view *self = (versions_view *)base;
    file_system *inner = enter(self, inode);
    if (inner == NULL)
        return false;
    const bool ok = inner->read(inner, inner_inode(inode), offset, to, size);
    leave(self);
    return ok;
}

static search_result seek(file_system *base, uint64_t inode, bool wants_hole, uint64_t *offset)
{
    versions_view *self = (versions_view *)base;
    file_system *inner = enter(self, inode);
    if (inner == NULL)
        return SEARCH_FAILED;
    const search_result result = inner->seek(inner, inner_inode(inode), wants_hole, offset);
    leave(self);
    return result;
}

bool versions_view_open(versions_view *self, version_mapper *mapper, random_access *content,
                        view_settings settings, failure *why)
{
    const size_t count = mapper->versions.count;
    *self = (versions_view){.files = {get_status, find, list, read_file, seek,
                                      .is_stopping = &content->pages.is_stopping},
                            .source = {mapper, content, settings},
                            .names = calloc(count + 1, sizeof(named_version)),
                            .count = count,
                            .views_in_use = PTHREAD_RWLOCK_INITIALIZER,
                            .gate = PTHREAD_MUTEX_INITIALIZER,
                            .folders = calloc(count + 1, sizeof(version_folder))};
    if (self->names == NULL || self->folders == NULL)
        return fail_memory(why);
    name_versions(mapper->versions.items, count, self->names);
    file_system *totals = &self->files;
    for (size_t i = 0; i < count; i++) {
        const version_outline *outline = self->names[i].outline;
        self->folders[i].version = &self->names[i];
        totals->inode_count += min_u64(outline->entries, INT64_MAX - totals->inode_count);
        totals->data_size += min_u64(outline->size, INT64_MAX - totals->data_size);
    }
    return true;
}

void versions_view_close(versions_view *self)
{
    for (size_t i = 0; i < self->loaded_count; i++)
        folder_unload(self->loaded[i]);
    free(self->folders);
    free(self->names);
}
