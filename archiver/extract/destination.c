#include "archiver/extract/destination.h"

#include "archiver/extract/copy.h"
#include "archiver/extract/write.h"
#include "archiver/names/numbers.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

static bool count_size(destination *place, uint64_t size, failure *why)
{
    const uint64_t limit = place->settings.max_size;
    return limit == 0 || size == SIZE_UNKNOWN ||
           atomic_fetch_add(&place->size, size) + size <= limit ||
           fail_with_remedy(why, FAILURE_LIMIT, REMEDY_HIGHER_SIZE_LIMIT,
                            "refused: with copies in place of hard links, it unpacks to more than "
                            "the %s allowed",
                            format_size(limit).text);
}

static admission admit(consumer *self, entry_request *request, failure *why)
{
    destination *place = (destination *)self;
    const admission verdict = admit_entry(&place->admitter, request, why);
    const bool has_content = verdict == ADMIT && request->entry->type == ENTRY_FILE;
    return !has_content || count_size(place, entry_data_size(request->entry), why) ? verdict
                                                                                   : ADMIT_REFUSED;
}

static bool locate(const destination *place, cursor *at, const char *path, file_location *found,
                   failure *why)
{
    found->fd = cursor_enter_parent(at, place->tree.root, path, strlen(path), &found->path, why);
    return found->fd >= 0;
}

static bool start_job(destination *place, unsigned worker, const entry_request *request,
                      write_job *job, failure *why)
{
    *job = (write_job){.restore = &place->restore, .request = request};
    return locate(place, &place->cursors[worker], request->path, &job->name, why);
}

/* `why` says at first why there can be no link. */
static bool copy_instead(destination *place, const write_job *job, failure *why)
{
    failure cause = *why;
    struct stat status;
    if (fstatat(job->link_source.fd, job->link_source.path, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return fail_errno(why, "cannot copy %s", job->request->link_path);
    if (!count_size(place, (uint64_t)status.st_size, why) || !copy_link_source(job, &status, why))
        return false;
    failure_prefix(&cause, "extracted as a copy");
    unrestored_add(&place->restore.lost, UNRESTORED_HARD_LINK, job->request->path, &cause);
    return true;
}

static bool take_hard_link(destination *place, write_job *job, failure *why)
{
    cursor at = {0};
    const bool ok = locate(place, &at, job->request->link_path, &job->link_source, why) &&
                    (write_whole(job, (span){0}, why) ||
                     (why->kind == FAILURE_UNSUPPORTED && copy_instead(place, job, why)));
    cursor_free(&at);
    return ok;
}

static bool take_special(destination *place, write_job *job, failure *why)
{
    if (write_whole(job, (span){0}, why))
        return true;
    if (why->kind != FAILURE_UNSUPPORTED)
        return false;
    const bool is_fifo = job->request->entry->metadata->special == SPECIAL_FIFO;
    unrestored_add(&place->restore.lost, is_fifo ? UNRESTORED_FIFO : UNRESTORED_DEVICE,
                   job->request->path, why);
    return true;
}

static bool take(consumer *self, unsigned worker, const entry_request *request, span content,
                 failure *why)
{
    destination *place = (destination *)self;
    const entry_type type = request->entry->type;
    if (type == ENTRY_DIRECTORY)
        return true;
    write_job job;
    if (!start_job(place, worker, request, &job, why))
        return false;
    if (type != ENTRY_HARDLINK && type != ENTRY_SPECIAL)
        return write_whole(&job, content, why);
    /* These two can succeed after a failure, which must not reach the caller's outcome. */
    failure cause;
    return (type == ENTRY_HARDLINK ? take_hard_link : take_special)(place, &job, &cause) ||
           fail_as(why, &cause);
}

static sink *open_large(consumer *self, unsigned worker, const entry_request *request, failure *why)
{
    write_job job;
    return start_job((destination *)self, worker, request, &job, why) ? write_begin(&job, why)
                                                                      : NULL;
}

static bool close_large(consumer *self, sink *to, bool is_sound, failure *why)
{
    (void)self;
    return write_end(to, is_sound, why);
}

static void finished(consumer *self, const entry *described, const failure *outcome)
{
    claims_note_outcome(&((destination *)self)->tree.taken, described, outcome);
}

static void revoke_files(consumer *self)
{
    destination *place = (destination *)self;
    for (size_t i = 0; i < place->admitter.new_files.count; i++) {
        const char *path = place->admitter.new_files.items[i];
        const char *leaf;
        failure why;
        const int parent = folders_enter_parent(&place->tree, path, &leaf, &why);
        /* A later entry may have put a folder in the file's place. */
        if (parent < 0 || (unlinkat(parent, leaf, 0) != 0 && errno != ENOENT && errno != EISDIR &&
                           !fail_errno(&why, "cannot remove")))
            report_problem(place->settings.log, path, &why);
    }
    folders_remove(&place->tree);
}

bool destination_start(destination *place, const extract_settings *settings, failure *why)
{
    *place = (destination){
        .consumer = {.admit = admit,
                     .take = take,
                     .open = open_large,
                     .close = close_large,
                     .finished = finished,
                     .revoke = revoke_files},
        .settings = *settings,
        .tree = {.settings = &place->settings, .restore = &place->restore, .root = -1},
        .admitter = {.settings = &place->settings, .tree = &place->tree},
        .cursors = calloc(settings->threads, sizeof(cursor)),
    };
    restorer_start(&place->restore, &place->settings);
    return place->cursors != NULL || fail_memory(why);
}

void destination_note_folder(void *context, const entry *unchosen)
{
    destination *place = context;
    failure why;
    if (!folders_remember(&place->tree, unchosen, &why))
        report_problem(place->settings.log, unchosen->name, &why);
}

bool destination_finish(destination *place, failure *why)
{
    folders_finish(&place->tree);
    renamer_report(&place->tree.names, place->settings.log);
    left_out_report(&place->tree.skipped, &place->restore);
    unrestored_report(&place->restore.lost, place->settings.keeps_metadata, place->settings.log);
    if (place->admitter.has_stripped_files && place->tree.taken.by_path.count == 0)
        return fail_all_stripped(why);
    return folders_open_root(&place->tree, why);
}

void destination_free(destination *place)
{
    for (unsigned i = 0; place->cursors != NULL && i < place->settings.threads; i++)
        cursor_free(&place->cursors[i]);
    free(place->cursors);
    admitter_free(&place->admitter);
    folders_free(&place->tree);
    restorer_free(&place->restore);
}
