#include "archiver/compare/from_disk.h"

#include "archiver/compare/disk_properties.h"
#include "archiver/fs/long_path.h"
#include "archiver/fs/survey.h"
#include "archiver/names/paths.h"
#include "archiver/pipeline/pipeline.h"
#include "archiver/write/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { FILES_IN_JOB = 64, READ_STEP = 256 << 10 };

typedef struct hashing {
    const disk_scope *scope;
    pack_settings files;
    const snapshot *other;
} hashing;

typedef struct hashing_job {
    disk_file *files[FILES_IN_JOB];
    snapshot_item *items[FILES_IN_JOB];
    size_t count;
    buffer content;
} hashing_job;

static bool hash_region(const hashing *run, int fd, data_region part, content_digest *digest,
                        buffer *content, failure *why)
{
    for (uint64_t done = 0; done < part.size; done += READ_STEP) {
        if (!disk_read_piece(fd, part.offset + done, min_size(READ_STEP, part.size - done), content,
                             why))
            return false;
        content_digest_add(digest, part.offset + done, span_of_buffer(content));
        report_advance(run->scope->log, content->size);
    }
    return true;
}

static bool hash_file(const hashing *run, const disk_file *file, snapshot_item *item,
                      buffer *content, failure *why)
{
    const int fd = disk_open(&run->files, file, why);
    if (fd < 0)
        return false;
    metadata_reader reader = {.wanted.holes = true};
    arena pool = {0};
    metadata found = {0};
    const data_region all = {0, file->size};
    content_digest digest;
    content_digest_start(&digest, item->kind);
    bool ok = item->kind == DIGEST_PLAIN ||
              disk_read_metadata(&run->files, &reader, file, fd, &pool, &found, why);
    for (size_t i = 0; ok && i < (found.is_sparse ? found.region_count : 1); i++)
        ok = hash_region(run, fd, found.is_sparse ? found.regions[i] : all, &digest, content, why);
    content_digest_finish(&digest, item->digest);
    metadata_reader_free(&reader);
    arena_free(&pool);
    failure outcome = ok ? (failure){0} : *why;
    if (ok)
        disk_note_change(fd, file, file->size, &outcome);
    close(fd);
    return outcome.kind != FAILURE_CHANGED
               ? ok
               : fail(why, FAILURE_CHANGED, "the file changed while it was being compared");
}

static bool hash_link(const hashing *run, const disk_file *file, snapshot_item *item,
                      buffer *content, failure *why)
{
    failure ignored;
    if (!disk_read_whole(&run->files, file, 0, content, &ignored, why))
        return false;
    digest_of(content->data, content->size, item->digest);
    item->size = content->size;
    return true;
}

static bool describe_special(const hashing *run, const disk_file *file, snapshot_item *item,
                             failure *why)
{
    metadata_reader reader = {0};
    arena pool = {0};
    metadata found;
    const bool ok = disk_read_metadata(&run->files, &reader, file, -1, &pool, &found, why);
    snapshot_describe_special(item, &found);
    metadata_reader_free(&reader);
    arena_free(&pool);
    return ok;
}

static bool fill_item(const hashing *run, disk_file *file, snapshot_item *item, buffer *content,
                      failure *why)
{
    if (file->mode == 0 && file->error == 0)
        disk_file_examine(file, run->files.base, run->files.follows_links);
    errno = file->error;
    if (file->error != 0)
        return fail_errno(why, "cannot read");
    const snapshot_item *other = snapshot_find(run->other, item->name);
    item->type = disk_file_entry(file).type;
    item->size = file->size;
    item->kind = other != NULL ? other->content->kind : DIGEST_PLAIN;
    item->state = ITEM_KNOWN;
    if (item->type == ENTRY_SYMLINK)
        return hash_link(run, file, item, content, why);
    if (item->type == ENTRY_SPECIAL)
        return describe_special(run, file, item, why);
    return item->type == ENTRY_DIRECTORY || other == NULL || other->content->size != file->size ||
           hash_file(run, file, item, content, why);
}

static void hash_some(void *context, void *job_memory, unsigned worker)
{
    (void)worker;
    const hashing *run = context;
    hashing_job *job = job_memory;
    for (size_t i = 0; i < job->count; i++) {
        failure why;
        if (!fill_item(run, job->files[i], job->items[i], &job->content, &why)) {
            job->items[i]->state = ITEM_UNREAD;
            report_problem(run->scope->log, job->files[i]->path, &why);
        }
    }
    job->count = 0;
}

static void free_job(void *job)
{
    buffer_free(&((hashing_job *)job)->content);
}

static bool is_the_archive(const disk_scope *scope, disk_file *file)
{
    const walk_rules *rules = &scope->rules;
    return own_files_recognise(rules->archive, file, rules->base, rules->follows_links);
}

/* Packing leaves a socket out, so one that the archive lacks is no difference. */
static bool is_skipped_socket(const disk_scope *scope, disk_file *file, const snapshot *other)
{
    if (snapshot_find(other, file->name) != NULL)
        return false;
    if (file->mode == 0 && file->error == 0)
        disk_file_examine(file, scope->rules.base, scope->rules.follows_links);
    if (S_ISSOCK(file->mode))
        note_skipped_socket(scope->log, file);
    return S_ISSOCK(file->mode);
}

static bool submit_all(snapshot *into, const disk_scope *scope, const snapshot *other,
                       walk_result *found, pipeline *line, failure *why)
{
    disk_file *files = found->files.items;
    for (size_t i = 0; i < found->files.count; i++) {
        const entry named = entry_named(files[i].name);
        if (!selection_takes(scope->chosen, &named) || is_the_archive(scope, &files[i]) ||
            is_skipped_socket(scope, &files[i], other))
            continue;
        hashing_job *job = pipeline_claim(line);
        job->files[job->count] = &files[i];
        job->items[job->count] = snapshot_add(into, named.name, ENTRY_FILE, why);
        if (job->items[job->count] == NULL)
            return false;
        if (++job->count == FILES_IN_JOB)
            pipeline_submit(line);
    }
    pipeline_claim(line);
    pipeline_submit(line);
    return true;
}

static bool describe_root(disk_describer *describer, const snapshot *other, failure *why)
{
    disk_file root = {.path = ".", .name = "."};
    disk_file_examine(&root, describer->files->base, false);
    errno = root.error;
    if (root.error != 0)
        return fail_errno(why, "cannot read the folder");
    snapshot_item *item = snapshot_add_root(describer->into, why);
    return item != NULL && disk_describe(describer, &root, other->root->properties, item, why);
}

/* Writing the archive changed the time of its folder, after that time had been recorded. */
static void ignore_time_of_folder(snapshot *into, const disk_scope *scope, const char *archive_name)
{
    const size_t length = (size_t)(path_leaf(archive_name) - archive_name);
    const uint32_t *index =
        length > 0 ? name_table_find(&into->by_name, archive_name, length - 1) : NULL;
    snapshot_item *folder = index != NULL ? into->items.items[*index]
                            : length == 0 ? into->root
                                          : NULL;
    if (folder == NULL || folder->properties == NULL)
        return;
    folder->properties->ignored |= property_bit(PROPERTY_TIME);
    report_warning(scope->log, "the time of %s/ is not compared, since the archive lies in it",
                   folder->name);
}

static bool describe_all(snapshot *into, const hashing *run, walk_result *found, failure *why)
{
    disk_describer describer = disk_describer_start(into, &run->files, run->scope->log);
    disk_file beside_root = {.path = run->scope->archive_leaf, .name = run->scope->archive_leaf};
    const char *archive_name = is_the_archive(run->scope, &beside_root) ? beside_root.name : NULL;
    bool ok = run->other->root == NULL || describe_root(&describer, run->other, why);
    for (size_t i = 0; ok && i < found->files.count; i++) {
        disk_file *file = &found->files.items[i];
        snapshot_item *item = snapshot_find(into, file->name);
        const snapshot_item *other = snapshot_find(run->other, file->name);
        if (item == NULL && is_the_archive(run->scope, file))
            archive_name = file->name;
        if (item != NULL && other != NULL && !item->is_implied && file->error == 0)
            ok = disk_describe(&describer, file, other->content->properties, item, why);
    }
    if (ok && archive_name != NULL)
        ignore_time_of_folder(into, run->scope, archive_name);
    disk_describer_free(&describer);
    return ok;
}

bool snapshot_from_disk(snapshot *into, const disk_scope *scope, const snapshot *other,
                        failure *why)
{
    walk_result found = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < scope->roots.count; i++) {
        const char *root = scope->roots.items[i];
        struct stat status;
        ok = (long_stat(scope->rules.base, root, &status, AT_SYMLINK_NOFOLLOW) != 0 &&
              (errno == ENOENT || errno == ENOTDIR)) ||
             walk_path(&found, root, root, &scope->rules, scope->log, why);
    }
    hashing run = {
        scope, {.base = scope->rules.base, .follows_links = scope->rules.follows_links}, other};
    const pipeline_plan plan = {.stages = {{.run = hash_some}},
                                .context = &run,
                                .threads = scope->threads,
                                .slots = 3 * scope->threads,
                                .job_size = sizeof(hashing_job),
                                .free_job = free_job};
    pipeline *line = ok ? pipeline_start(&plan, why) : NULL;
    ok = line != NULL && submit_all(into, scope, other, &found, line, why);
    pipeline_stop(line);
    ok = ok && (!into->has_metadata || describe_all(into, &run, &found, why));
    array_free(&found.files);
    arena_free(&found.names);
    return ok;
}
