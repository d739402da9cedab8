#include "archiver/fs/survey.h"

#include "archiver/names/paths.h"
#include "archiver/pipeline/pipeline.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { FILES_IN_JOB = 512 };

typedef struct examination {
    disk_file *files;
    size_t count;
    const walk_rules *rules;
} examination;

static void examine_some(void *context, void *job, unsigned worker)
{
    (void)context;
    (void)worker;
    const examination *some = job;
    for (size_t i = 0; i < some->count; i++) {
        if (some->files[i].mode == 0 && some->files[i].error == 0)
            disk_file_examine(&some->files[i], some->rules->base, some->rules->follows_links);
    }
}

static bool examine_all(survey *found, const survey_rules *rules, failure *why)
{
    const pipeline_plan plan = {.stages = {{.run = examine_some}},
                                .threads = rules->threads,
                                .slots = 4 * rules->threads,
                                .job_size = sizeof(examination)};
    pipeline *line = pipeline_start(&plan, why);
    for (size_t at = 0; line != NULL && at < found->count; at += FILES_IN_JOB) {
        *(examination *)pipeline_claim(line) = (examination){
            found->files + at, min_size(FILES_IN_JOB, found->count - at), &rules->walk};
        pipeline_submit(line);
    }
    const bool ok = line != NULL;
    pipeline_stop(line);
    return ok;
}

static int by_name(const void *a, const void *b)
{
    const disk_file *first = a;
    const disk_file *second = b;
    return compare_names(first->name, S_ISDIR(first->mode), second->name, S_ISDIR(second->mode));
}

static int by_name_and_path(const void *a, const void *b)
{
    const disk_file *first = a;
    const disk_file *second = b;
    const int order = by_name(a, b);
    if (order != 0)
        return order;
    /* Of two files with one name, the one that was typed that way keeps it. */
    const size_t lengths[] = {strlen(first->path), strlen(second->path)};
    if (lengths[0] != lengths[1])
        return lengths[0] < lengths[1] ? -1 : 1;
    return strcmp(first->path, second->path);
}

static bool is_packable(const disk_file *file, const survey_rules *rules, failure *why)
{
    errno = file->error;
    if (file->error == ELOOP)
        return fail(why, FAILURE_REFUSED, "left out: following its links leads into a loop");
    if (file->error != 0)
        return fail_errno(why, "cannot read");
    if (strlen(file->name) > MAX_NAME_LENGTH)
        return fail(why, FAILURE_REFUSED, "the name is longer than %d bytes", MAX_NAME_LENGTH);
    if (S_ISREG(file->mode) || S_ISDIR(file->mode) || S_ISLNK(file->mode))
        return true;
    if (S_ISSOCK(file->mode))
        return fail(why, FAILURE_REFUSED, "skipped: no archive can hold a socket");
    return rules->takes_special_files ||
           fail(why, FAILURE_REFUSED, "skipped: this format cannot hold a %s; tar can",
                S_ISFIFO(file->mode) ? "FIFO" : "device");
}

static bool is_same_file(const disk_file *a, const disk_file *b)
{
    return a->error == 0 && compare_identities(a, b) == 0;
}

void note_skipped_socket(report *log, const disk_file *socket)
{
    report_note(log, "%s: skipped: a socket holds no data", socket->path);
}

/* `create link link/file` would give an archive that cannot be extracted. Names are sorted. */
static bool has_nothing_below(const survey *found, size_t index, failure *why)
{
    const disk_file *file = &found->files[index];
    const size_t length = strlen(file->name);
    for (const disk_file *later = file + 1;
         !S_ISDIR(file->mode) && later < found->files + found->count &&
         strncmp(later->name, file->name, length) == 0 && (uint8_t)later->name[length] <= '/';
         later++) {
        if (later->name[length] == '/' && later->error == 0)
            return fail(why, FAILURE_REFUSED, "left out: %s needs this name for a folder",
                        later->path);
    }
    return true;
}

static void keep_packable(survey *found, const survey_rules *rules, report *log)
{
    size_t kept = 0;
    disk_file before = {.name = ""};
    for (size_t i = 0; i < found->count; i++) {
        const disk_file file = found->files[i];
        const bool has_taken_name = i > 0 && strcmp(file.name, before.name) == 0;
        const bool is_repeat = has_taken_name && (is_same_file(&file, &before) ||
                                                  (S_ISDIR(file.mode) && S_ISDIR(before.mode)));
        if (is_repeat && kept > 0 && strcmp(found->files[kept - 1].name, file.name) == 0)
            found->files[kept - 1].is_named |= file.is_named;
        if (is_repeat || own_files_has(rules->walk.archive, &file))
            continue;
        failure why;
        if (S_ISSOCK(file.mode) && !file.is_named) {
            note_skipped_socket(log, &file);
        } else if (!is_packable(&file, rules, &why) || !has_nothing_below(found, i, &why) ||
                   (has_taken_name && before.error == 0 &&
                    !fail(&why, FAILURE_REFUSED, "left out: %s has the same name in the archive",
                          before.path))) {
            report_problem(log, file.path, &why);
        } else {
            found->files[kept++] = file;
            found->total_size += file.size;
            found->largest_size = max_u64(found->largest_size, file.size);
        }
        if (!has_taken_name || before.error != 0)
            before = file;
    }
    /* "." alone is nothing to pack. */
    found->count = kept == 1 && name_is_dot(found->files->name) ? 0 : kept;
}

/* A mount point that the user has named too was walked from there. */
static void note_pruned_folders(const survey *found, report *log)
{
    for (const pruned_folder *at = found->storage.pruned; at != NULL; at = at->next) {
        const disk_file *folder = survey_find(found, at->name);
        if (at->cause == PRUNED_CACHE)
            report_note(log, "%s: its content is left out: it is tagged as a cache", at->path);
        else if (at->cause == PRUNED_MOUNT_POINT && (folder == NULL || !folder->is_named))
            report_note(log, "%s: its content is left out: it is another file system", at->path);
    }
}

bool survey_run(survey *found, text_list paths, const survey_rules *rules, report *log,
                failure *why)
{
    *found = (survey){0};
    const char *const *on_disk = rules->disk_paths != NULL ? rules->disk_paths : paths.items;
    for (size_t i = 0; i < paths.count; i++) {
        if (!walk_path(&found->storage, on_disk[i], paths.items[i], &rules->walk, log, why))
            return false;
    }
    found->files = found->storage.files.items;
    found->count = found->storage.files.count;
    if (!examine_all(found, rules, why))
        return false;
    if (found->count > 1)
        qsort(found->files, found->count, sizeof *found->files, by_name_and_path);
    keep_packable(found, rules, log);
    note_pruned_folders(found, log);
    return true;
}

static bool is_below(const char *name, const char *folder)
{
    const size_t length = strlen(folder);
    return strncmp(name, folder, length) == 0 && name[length] == '/';
}

static bool check_beside_stream(const disk_file *file, const disk_file *stream, failure *why)
{
    const bool has_its_name = strcmp(file->name, stream->name) == 0;
    if ((has_its_name && S_ISDIR(file->mode)) || is_below(file->name, stream->name))
        return fail(why, FAILURE_REFUSED,
                    "the stream cannot be called %s: %s needs that name for a folder", stream->name,
                    file->path);
    if (has_its_name && file->is_named)
        return fail(why, FAILURE_REFUSED,
                    "the stream cannot be called %s: %s has the same name in the archive",
                    stream->name, file->path);
    return S_ISDIR(file->mode) || !is_below(stream->name, file->name) ||
           fail(why, FAILURE_REFUSED, "the stream cannot be called %s: %s is no folder",
                stream->name, file->path);
}

bool survey_insert(survey *found, size_t place, const disk_file *file, failure *why)
{
    found->storage.files.count = found->count;
    if (!array_push(&found->storage.files, *file, why))
        return false;
    found->files = found->storage.files.items;
    memmove(found->files + place + 1, found->files + place,
            (found->count++ - place) * sizeof *found->files);
    found->files[place] = *file;
    return true;
}

bool survey_add_stream(survey *found, const disk_file *stream, report *log, failure *why)
{
    size_t place = 0;
    for (size_t i = 0; i < found->count; i++) {
        if (!check_beside_stream(&found->files[i], stream, why))
            return false;
        place += by_name(&found->files[i], stream) < 0;
    }
    if (place < found->count && by_name(&found->files[place], stream) == 0) {
        failure clash;
        failure_set(&clash, FAILURE_REFUSED,
                    "left out: the stream has the same name in the archive");
        report_problem(log, found->files[place].path, &clash);
        found->files[place] = *stream;
    } else if (!survey_insert(found, place, stream, why)) {
        return false;
    }
    found->total_size = found->largest_size = SIZE_UNKNOWN;
    return true;
}

const disk_file *survey_find(const survey *found, const char *name)
{
    const disk_file keys[] = {{.name = name, .mode = S_IFREG}, {.name = name, .mode = S_IFDIR}};
    const disk_file *file = NULL;
    for (size_t i = 0; file == NULL && found->count > 0 && i < COUNT_OF(keys); i++)
        file = bsearch(&keys[i], found->files, found->count, sizeof *file, by_name);
    return file;
}

void survey_free(survey *found)
{
    array_free(&found->storage.files);
    arena_free(&found->storage.names);
}
