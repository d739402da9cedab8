#include "archiver/write/update/update.h"

#include "archiver/names/paths.h"
#include "archiver/write/update/hollow_folders.h"
#include "archiver/write/update/link_changes.h"
#include "archiver/write/update/unchanged.h"
#include "formats/base/utf8.h"

#include <stdlib.h>

typedef struct planner {
    const catalog *old;
    const survey *found;
    const update_rules *rules;
    name_table files;
    name_table parents; /* the folders that the files are in */
    sync_roots roots;
    hollow_folders hollow;
    link_changes links;
    span latest_folder;
    const disk_file *latest_conflict;
    comparison compare;
    uint32_t *replacement; /* for each old entry, 1 + the index of its file, or 0 */
    bool *is_placed;       /* for each file */
} planner;

/* A name that is not UTF-8 was decoded by a guess, and its file may have the original bytes. */
static const uint32_t *find_file(const planner *plan, const entry *old)
{
    const char *name = name_without_root(old->name);
    const uint32_t *file = name_table_find(&plan->files, name, strlen(name));
    if (file != NULL || plan->old->stored_name == NULL || text_is_ascii(name, strlen(name)))
        return file;
    const span raw = plan->old->stored_name(old);
    return name_table_find(&plan->files, (const char *)raw.data, raw.size);
}

/* The new file, if any, whose name this entry needs for a folder. The answer is cached, since
 * neighbouring entries mostly have the same folder. */
static const disk_file *file_in_the_way(planner *plan, const entry *old)
{
    const char *name = name_without_root(old->name);
    const char *last_slash = strrchr(name, '/');
    const span folder = {(const uint8_t *)name,
                         last_slash != NULL ? (size_t)(last_slash - name) : 0};
    if (plan->latest_folder.data != NULL && folder.size == plan->latest_folder.size &&
        memcmp(name, plan->latest_folder.data, folder.size) == 0)
        return plan->latest_conflict;
    plan->latest_folder = folder;
    plan->latest_conflict = NULL;
    for (const char *slash = name;
         plan->latest_conflict == NULL && (slash = strchr(slash, '/')) != NULL; slash++) {
        const uint32_t *file = name_table_find(&plan->files, name, (size_t)(slash - name));
        if (file != NULL && !S_ISDIR(plan->found->files[*file].mode))
            plan->latest_conflict = &plan->found->files[*file];
    }
    return plan->latest_conflict;
}

/* A slip in the name of a stream must not cost a folder, so not even a sync replaces one. */
static bool refuse_stream(const disk_file *stream, failure *why)
{
    return fail(why, FAILURE_REFUSED,
                "the stream cannot be called %s: that is a folder in the archive", stream->name);
}

/* Decides on an entry that no file replaces. No name may end up as a file and a folder. */
static bool check_unmatched_entry(planner *plan, const entry *old, bool *is_dropped, failure *why)
{
    const disk_file *conflict = file_in_the_way(plan, old);
    if (conflict != NULL && conflict->is_stream)
        return refuse_stream(conflict, why);
    if (conflict != NULL && plan->rules->sync.paths.count == 0)
        return fail_with_remedy(why, FAILURE_REFUSED, REMEDY_SYNC,
                                "%s is a folder in the archive, but not on disk", conflict->name);
    *is_dropped = conflict != NULL || sync_roots_is_deleted(&plan->roots, old) ||
                  hollow_folders_drop(&plan->hollow, old);
    if (*is_dropped)
        return sync_roots_check_loss(&plan->roots, old, why);
    const char *name = name_without_root(old->name);
    return old->type == ENTRY_DIRECTORY ||
           name_table_find(&plan->parents, name, strlen(name)) == NULL ||
           fail(why, FAILURE_REFUSED,
                "%s is a file or link in the archive, so nothing can go below it; delete it first",
                name);
}

static bool index_parents(planner *plan, const char *name, failure *why)
{
    for (const char *slash = strrchr(name, '/'); slash != NULL;
         slash = memrchr(name, '/', (size_t)(slash - name))) {
        if (name_table_find(&plan->parents, name, (size_t)(slash - name)) != NULL)
            break;
        if (!name_table_set(&plan->parents, name, (size_t)(slash - name), 0, why))
            return false;
    }
    return true;
}

static bool index_names(planner *plan, failure *why)
{
    for (size_t i = 0; i < plan->found->count; i++) {
        const char *name = plan->found->files[i].name;
        if (!name_table_set(&plan->files, name, strlen(name), (uint32_t)i, why) ||
            !index_parents(plan, name, why))
            return false;
    }
    return true;
}

/* EPUB and OpenDocument want "mimetype" as their first entry, and Java its manifest. */
static bool must_stay_first(const entry *first)
{
    return strcmp(first->name, "mimetype") == 0 || strncmp(first->name, "META-INF", 8) == 0;
}

/* Pairs the old entries with their files. Returns whether new entries are to be sorted in. */
static bool match_old_entries(planner *plan)
{
    bool is_sorted = plan->old->count == 0 || !must_stay_first(catalog_at(plan->old, 0));
    for (size_t i = 0; i < plan->old->count; i++) {
        const entry *old = catalog_at(plan->old, i);
        const uint32_t *file = find_file(plan, old);
        if (file != NULL) {
            plan->replacement[i] = *file + 1;
            plan->is_placed[*file] = true;
        }
        is_sorted =
            is_sorted && (i == 0 || compare_entry_names(catalog_at(plan->old, i - 1), old) <= 0);
    }
    return is_sorted;
}

static bool preview_pairs(planner *plan, failure *why)
{
    for (size_t i = 0; plan->rules->keeps_unchanged && i < plan->old->count; i++) {
        const disk_file *file =
            plan->replacement[i] != 0 ? &plan->found->files[plan->replacement[i] - 1] : NULL;
        if (file != NULL && !file->is_stream &&
            !comparison_preview(&plan->compare, catalog_at(plan->old, i), file, why))
            return false;
    }
    return true;
}

static bool can_keep(planner *plan, const entry *old, const disk_file *file)
{
    const update_rules *rules = plan->rules;
    const bool lacks_encryption =
        rules->encrypts && old->type == ENTRY_FILE && old->cipher == CIPHER_NONE;
    return rules->keeps_unchanged && !lacks_encryption && is_unchanged(&plan->compare, old, file);
}

/* The archive often lies in the folder that is packed as ".", and then sets that folder's time. */
static bool is_only_time_of_dot(planner *plan, const entry *old, disk_file file)
{
    file.mtime = old->mtime;
    file.mtime_nanoseconds = old->mtime_nanoseconds;
    const char *prefix = plan->rules->sync.prefix.path;
    return strcmp(file.name, prefix != NULL ? prefix : ".") == 0 && can_keep(plan, old, &file);
}

static void add_step(update *changes, update_step step)
{
    const uint64_t size = step.keeps_old ? step.old->size : step.file->size;
    changes->steps[changes->count++] = step;
    changes->total_size += size;
    changes->size_to_pack += step.keeps_old ? 0 : size;
    changes->changes_anything |= !step.keeps_old;
}

static bool add_pair(update *changes, planner *plan, size_t index, const disk_file *file,
                     failure *why)
{
    const entry *old = catalog_at(plan->old, index);
    if (file->is_stream) {
        add_step(changes, (update_step){.file = file, .old = old});
        return old->type != ENTRY_DIRECTORY || refuse_stream(file, why);
    }
    bool has_new_links = false;
    if ((S_ISLNK(file->mode) && old->type != ENTRY_SYMLINK &&
         !sync_roots_check_loss(&plan->roots, old, why)) ||
        (plan->rules->keeps_unchanged && !plan->rules->settings->follows_links &&
         !link_changes_check(&plan->links, index, file, &has_new_links, why)))
        return false;
    const bool had_changes = changes->changes_anything;
    add_step(changes, (update_step){file, old, !has_new_links && can_keep(plan, old, file)});
    if (is_only_time_of_dot(plan, old, *file))
        changes->changes_anything = had_changes;
    return true;
}

/* Adds the new files that sort before `limit`, or all that are left. */
static size_t add_new_files(update *changes, const planner *plan, size_t next, const entry *limit)
{
    for (; next < plan->found->count; next++) {
        const disk_file *file = &plan->found->files[next];
        if (limit != NULL && compare_names(file->name, S_ISDIR(file->mode), limit->name,
                                           limit->type == ENTRY_DIRECTORY) >= 0)
            break;
        if (!plan->is_placed[next])
            add_step(changes, (update_step){.file = file});
    }
    return next;
}

static bool merge(update *changes, planner *plan, bool *is_written, failure *why)
{
    const bool is_sorted = match_old_entries(plan);
    size_t next_file = 0;
    if (!preview_pairs(plan, why))
        return false;
    for (size_t i = 0; i < plan->old->count; i++) {
        const entry *old = catalog_at(plan->old, i);
        if (is_sorted)
            next_file = add_new_files(changes, plan, next_file, old);
        const uint32_t replacement = plan->replacement[i];
        bool is_dropped = replacement != 0 && is_written[replacement - 1];
        if (replacement == 0 && !check_unmatched_entry(plan, old, &is_dropped, why))
            return false;
        if (is_dropped) {
            changes->changes_anything = true;
        } else if (replacement == 0) {
            add_step(changes, (update_step){.old = old, .keeps_old = true});
        } else {
            is_written[replacement - 1] = true;
            if (!add_pair(changes, plan, i, &plan->found->files[replacement - 1], why))
                return false;
        }
    }
    add_new_files(changes, plan, next_file, NULL);
    return true;
}

bool update_plan(update *changes, const catalog *old, const survey *found,
                 const update_rules *rules, failure *why)
{
    *changes = (update){.steps = calloc(old->count + found->count + 1, sizeof *changes->steps)};
    planner plan = {.old = old,
                    .found = found,
                    .rules = rules,
                    .links = {.old = old, .found = found},
                    .compare = comparison_start(rules->settings, old),
                    .replacement = calloc(old->count + 1, sizeof *plan.replacement),
                    .is_placed = calloc(found->count + 1, sizeof *plan.is_placed)};
    bool *is_written = calloc(found->count + 1, sizeof *is_written);
    const bool ok = changes->steps != NULL && plan.replacement != NULL && plan.is_placed != NULL &&
                            is_written != NULL
                        ? index_names(&plan, why) &&
                              sync_roots_start(&plan.roots, &rules->sync, why) &&
                              hollow_folders_find(&plan.hollow, found, old, &plan.roots, why) &&
                              merge(changes, &plan, is_written, why)
                        : fail_memory(why);
    if (found->total_size == SIZE_UNKNOWN)
        changes->total_size = changes->size_to_pack = SIZE_UNKNOWN;
    free(is_written);
    free(plan.replacement);
    free(plan.is_placed);
    name_table_free(&plan.files);
    name_table_free(&plan.parents);
    sync_roots_free(&plan.roots);
    hollow_folders_free(&plan.hollow);
    link_changes_free(&plan.links);
    comparison_free(&plan.compare);
    return ok;
}

void update_free(update *changes)
{
    free(changes->steps);
}
