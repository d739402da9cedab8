#include "archiver/mount/view.h"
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
    archive_view view;
} mounting;

static bool load_module(mounting *self, failure *why)
{
    self->module = module_find(FUSE_MODULE, FUSE_SYMBOL, "libfuse3", why);
    return self->module != NULL;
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
    archive *from = &self->in.from;
    const reader_calls *reads = archive_container(from)->reads;
    if (reads->map_content == NULL || from->in.compression != NULL)
        return fail(why, FAILURE_UNSUPPORTED,
                    "it cannot be mounted, since its format (%s) must be read from start to end; "
                    "'pleat convert' makes a .zip or .pleat of it",
                    from->format->name);
    self->settings = reading_unpack_settings(&self->in);
    return map_start(&self->map, &from->source.file, &self->settings, why) &&
           reads->map_content(from->reader, &self->map, why);
}

static bool open_view(mounting *self, const session *work, failure *why)
{
    const mode_t mask = umask(0);
    umask(mask);
    const view_settings settings = {
        .cache_size = option_number(work->given, OPTION_CACHE,
                                    min_u64(DEFAULT_CACHE_SIZE, work->allowed.memory / 2)),
        .default_mtime = self->in.from.source.status.st_mtime,
        .umask = mask};
    return view_open(&self->view, &self->map, settings, why);
}

/* `waiting` is NULL in the foreground. */
static bool serve(mounting *self, session *work, background *waiting, failure *why)
{
    char path[PATH_MAX];
    const char *typed = work->given->operands.items[0];
    fuse_mount *mounted = self->module->mount(&self->view.files, self->folder,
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
    if (!session_prepare_work(work, &why) ||
        !find_empty_folder(&self, work->given->operands.items[1], &why) ||
        !load_module(&self, &why) || (!stays && !background_split(&split, &why)))
        return terminal_fatal(&work->terminal, &why);
    if (split.is_parent)
        return split.status;
    const bool ok = map_archive(&self, work, &why) && open_view(&self, work, &why) &&
                    serve(&self, work, stays ? NULL : &split, &why);
    view_close(&self.view);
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
                "  fusermount3 -u view\n",
    .main_options = {OPTION_FOREGROUND, OPTION_AT, OPTION_CACHE, OPTION_PASSWORD_FILE,
                     OPTION_ENCODING, OPTION_SALVAGE},
    .other_options = {KEY_OPTIONS},
    .run = run,
};
