#include "archiver/mount/versions_view.h"
#include "archiver/operations/background.h"
#include "archiver/operations/reading.h"
#include "archiver/read/input/module.h"

#include <dirent.h>
#include <stdlib.h>

/* Room for several of the largest blocks that any level writes. */
enum { DEFAULT_CACHE_SIZE = 256 << 20 };

typedef struct mounting {
    const fuse_module *module;
    char folder[PATH_MAX];
    reading in;
    unpack_settings settings;
    content_map map;
    random_access content;
    archive_view view;
    version_mapper *mapper; /* NULL unless all versions are shown, in place of `view` */
    versions_view versions;
    file_system *files;
} mounting;

static bool load_module(mounting *self, failure *why)
{
    self->module = module_find(FUSE_MODULE, FUSE_SYMBOL, "libfuse3", why);
    return self->module != NULL;
}

static bool check_options(const arguments *given, failure *why)
{
    return !has_option(given, OPTION_ALL_VERSIONS) || !has_option(given, OPTION_AT) ||
           fail(why, FAILURE_REFUSED,
                "--at shows one version, so it cannot go with --all-versions");
}

/* A mount hides what the folder holds, which might be a part of the archive, or a plugin. */
static bool find_empty_folder(mounting *self, const char *typed, failure *why)
{
    DIR *folder = realpath(typed, self->folder) != NULL ? opendir(self->folder) : NULL;
    if (folder == NULL)
        return fail_errno(why, "cannot mount on %s", typed);
    const struct dirent *item;
    while ((item = readdir(folder)) != NULL &&
           (strcmp(item->d_name, ".") == 0 || strcmp(item->d_name, "..") == 0))
        continue;
    const bool is_empty = item == NULL;
    closedir(folder);
    return is_empty || fail(why, FAILURE_REFUSED, "cannot mount on %s: it is not empty", typed);
}

static bool map_archive(mounting *self, session *work, failure *why)
{
    if (!reading_open(&self->in, work, work->given->operands.items[0], -1, (text_list){0}, why))
        return false;
    const bool shows_all = has_option(work->given, OPTION_ALL_VERSIONS);
    if (shows_all && !reading_require_versions(&self->in, why))
        return false;
    archive *from = &self->in.from;
    const reader_calls *reads = archive_container(from)->reads;
    if (reads->map_content == NULL || from->in.compression != NULL)
        return fail(why, FAILURE_UNSUPPORTED,
                    "it cannot be mounted, since its format (%s) must be read from start to end; "
                    "'pleat convert' makes a .zip or .pleat of it",
                    from->format->name);
    self->settings = reading_unpack_settings(&self->in);
    if (!map_start(&self->map, &from->source.file, &self->settings, why))
        return false;
    if (!shows_all)
        return reads->map_content(from->reader, &self->map, why);
    self->mapper = archive_container(from)->versions->start_mapper(from->reader, &self->map, why);
    return self->mapper != NULL;
}

static bool open_view(mounting *self, const session *work, failure *why)
{
    const mode_t mask = umask(0);
    umask(mask);
    const uint64_t cache_size = option_number(
        work->given, OPTION_CACHE, min_u64(DEFAULT_CACHE_SIZE, work->allowed.memory / 2));
    const view_settings settings = {.default_mtime = self->in.from.source.status.st_mtime,
                                    .umask = mask};
    if (!random_access_start(&self->content, &self->map, cache_size, why))
        return false;
    if (self->mapper != NULL) {
        self->files = &self->versions.files;
        return versions_view_open(&self->versions, self->mapper, &self->content, settings, why);
    }
    self->files = &self->view.files;
    return view_open(&self->view, &self->map, &self->content, settings, why);
}

/* `waiting` is NULL in the foreground. */
static bool serve(mounting *self, session *work, background *waiting, failure *why)
{
    char path[PATH_MAX];
    const char *typed = work->given->operands.items[0];
    fuse_mount *mounted = self->module->mount(self->files, self->folder,
                                              realpath(typed, path) != NULL ? path : typed, why);
    if (mounted == NULL)
        return false;
    if (work->terminal.on_terminal || work->log->problems > 0)
        report_note(work->log, "mounted on %s; %s ends it", work->given->operands.items[1],
                    waiting != NULL ? "'fusermount3 -u'" : "Ctrl-C");
    if (waiting != NULL)
        background_detach(waiting, terminal_status(&work->terminal));
    const bool ok = self->module->serve(mounted, work->allowed.threads, why);
    self->module->unmount(mounted);
    return ok;
}

static exit_status run(session *work)
{
    const bool stays = has_option(work->given, OPTION_FOREGROUND);
    mounting self = {0};
    background split = {0};
    failure why;
    if (!check_options(work->given, &why) || !session_prepare_work(work, &why) ||
        !find_empty_folder(&self, work->given->operands.items[1], &why) ||
        !load_module(&self, &why) || (!stays && !background_split(&split, &why)))
        return terminal_fatal(&work->terminal, &why);
    if (split.is_parent)
        return split.status;
    const bool ok = map_archive(&self, work, &why) && open_view(&self, work, &why) &&
                    serve(&self, work, stays ? NULL : &split, &why);
    random_access_free(&self.content);
    view_close(&self.view);
    versions_view_close(&self.versions);
    if (self.mapper != NULL)
        self.mapper->free(self.mapper);
    map_free(&self.map);
    reading_close(&self.in);
    return ok ? terminal_status(&work->terminal) : terminal_fatal(&work->terminal, &why);
}

const command mount_command = {
    .name = "mount",
    .operands = "ARCHIVE DIR",
    .min_operands = 2,
    .max_operands = 2,
    .summary = "Show an archive as a read-only folder",
    .examples = "  pleat mount photos.zip view\n"
                "  pleat mount backup.pleat view --at 3\n"
                "  pleat mount backup.pleat view --all-versions\n"
                "  fusermount3 -u view\n",
    .main_options = {OPTION_FOREGROUND, OPTION_AT, OPTION_ALL_VERSIONS, OPTION_CACHE,
                     OPTION_PASSWORD_FILE, OPTION_ENCODING, OPTION_SALVAGE},
    .other_options = {KEY_OPTIONS},
    .run = run,
};
