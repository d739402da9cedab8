#include "archiver/mount/version_folder.h"

#include <limits.h>
#include <stdio.h>

/* Passes problems on, with the folder's name in front of the entry's. */
typedef struct folder_report {
    report base;
    report *outer; /* NULL while they are dropped */
    const char *folder;
} folder_report;

typedef struct loaded_version {
    archive_view view;
    content_map map;
    unpack_settings settings;
    folder_report log;
} loaded_version;

static void pass_problem(report *base, span name, const failure *why)
{
    const folder_report *self = (folder_report *)base;
    char path[PATH_MAX];
    if (self->outer == NULL)
        return;
    if (name.data != NULL)
        snprintf(path, sizeof path, "%s/%.*s", self->folder, (int)name.size,
                 (const char *)name.data);
    report_problem(self->outer, name.data != NULL ? path : self->folder, why);
}

static void drop_event(report *base, entry_event event, const entry *subject)
{
    (void)base;
    (void)event;
    (void)subject;
}

static const content_map *common_map(const version_source *from)
{
    return from->content->pages.map;
}

static view_settings settings_for(const version_folder *self, const version_source *from)
{
    view_settings settings = from->settings;
    settings.default_mtime = self->version->outline->time;
    settings.lists_sizeless = true;
    return settings;
}

static bool report_failure(version_folder *self, const version_source *from, const failure *why)
{
    self->is_lost = failure_is_damage(why);
    report_problem(common_map(from)->settings->log, self->version->name.text, why);
    return false;
}

static bool read_status(version_folder *self, const version_source *from)
{
    const version_outline *outline = self->version->outline;
    arena pool = {0};
    const entry *root;
    failure why;
    self->has_status = from->mapper->find_root(from->mapper, outline, &pool, &root, &why);
    if (self->has_status) {
        /* The link count stays 1, which tells programs that the subfolders were not counted. */
        self->status = status_of_entry(root, settings_for(self, from));
        if (root == NULL || !root->has_mtime)
            self->status.mtime_nanoseconds = outline->time_nanoseconds;
    }
    arena_free(&pool);
    return self->has_status || report_failure(self, from, &why);
}

bool folder_status(version_folder *self, const version_source *from, file_status *status)
{
    if (!self->has_status && (self->is_lost || !read_status(self, from)))
        return false;
    *status = self->status;
    return true;
}

static bool map_version(const version_folder *self, const version_source *from, content_map *map,
                        failure *why)
{
    random_access_pause(from->content);
    const bool is_mapped =
        from->mapper->map_entries(from->mapper, self->version->outline, map, why);
    return random_access_resume(from->content, why) && is_mapped;
}

/* The kernel may still ask for any inode of an earlier load. */
static bool check_inodes(version_folder *self, failure *why)
{
    if (self->inode_count == 0)
        self->inode_count = self->view->files.inode_count;
    return self->inode_count == self->view->files.inode_count ||
           fail(why, FAILURE_CHANGED, "the archive has changed since it was opened");
}

bool folder_load(version_folder *self, const version_source *from)
{
    static const report_calls calls = {.problem = pass_problem, .entry = drop_event};
    const content_map *common = common_map(from);
    failure why;
    if (self->is_lost)
        return false;
    loaded_version *loaded = NEW(loaded_version, &why);
    if (loaded == NULL)
        return report_failure(self, from, &why);
    /* What is wrong with the entries is said only the first time. */
    *loaded = (loaded_version){.settings = *common->settings,
                               .log = {{.calls = &calls},
                                       self->inode_count == 0 ? common->settings->log : NULL,
                                       self->version->name.text}};
    loaded->settings.log = &loaded->log.base;
    self->view = &loaded->view;
    if (map_start(&loaded->map, common->file, &loaded->settings, &why) &&
        map_version(self, from, &loaded->map, &why) &&
        view_open(self->view, &loaded->map, from->content, settings_for(self, from), &why) &&
        check_inodes(self, &why)) {
        loaded->log.outer = common->settings->log;
        return true;
    }
    folder_unload(self);
    return report_failure(self, from, &why);
}

void folder_unload(version_folder *self)
{
    loaded_version *loaded = (loaded_version *)self->view;
    if (loaded == NULL)
        return;
    view_close(&loaded->view);
    map_free(&loaded->map);
    free(loaded);
    self->view = NULL;
}
