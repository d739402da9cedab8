#include "archiver/containers/pleat/write/hard_links.h"

#include "archiver/names/name_table.h"

#include <stdio.h>
#include <stdlib.h>

static int compare_inodes(const void *a, const void *b)
{
    const queued_file *first = a;
    const queued_file *second = b;
    const int order = compare_identities(first->file, second->file);
    return order != 0 ? order : order_of(first->row, second->row);
}

void sort_by_inode(queued_file *queue, size_t count)
{
    qsort(queue, count, sizeof *queue, compare_inodes);
}

/* With --dereference the user asks for copies, and two links to one file are no hard links. */
bool is_link_to_previous(const pack_settings *settings, const queued_file *queue, size_t number)
{
    return number > 0 && !settings->follows_links &&
           are_hard_links(queue[number - 1].file, queue[number].file);
}

/* A further name of a file gets a copy of the first one's row, without a second reading. */
static void copy_linked_rows(const pack_settings *settings, version_draft *draft,
                             queued_file *queue, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (queue[i].is_current || !is_link_to_previous(settings, queue, i))
            continue;
        const entry described = disk_file_entry(queue[i].file);
        failure outcome = {0};
        queue[i].is_current = queue[i - 1].is_current;
        if (queue[i].is_current) {
            solid_entry *row = &draft->rows.items[queue[i].row];
            *row = draft->rows.items[queue[i - 1].row];
            row->entry.name = described.name;
            row->entry.name_length = described.name_length;
        } else {
            failure_set(&outcome, FAILURE_SYSTEM, "left out, like %s, which is the same file",
                        queue[i - 1].file->name);
        }
        report_advance(settings->log, queue[i].file->size);
        report_queued_file(settings->log, draft, &queue[i], &outcome);
    }
}

/* Whether the file is still the one that the old version linked with other names. */
static bool keeps_old_links(const queued_file *queued, const solid_entry *row)
{
    const solid_entry *old = queued->old;
    return old != NULL && old->link_group != NULL && old->content == row->content &&
           old->entry.mode == row->entry.mode && old->entry.mtime == row->entry.mtime &&
           old->entry.mtime_nanoseconds == row->entry.mtime_nanoseconds;
}

/* Makes up a group's name. Its leading slash keeps it apart from the old version's groups. */
static const char *name_new_group(version_draft *draft, size_t first_name, failure *why)
{
    char text[24];
    snprintf(text, sizeof text, "/%zu", first_name);
    return arena_text(&draft->pool, text, strlen(text), why);
}

/* Groups the queued files by inode. `successors` maps each old link group to the first queued row
 * that was in it, so that the group's other names can join that row's new group. */
static bool group_by_inode(const pack_settings *settings, version_draft *draft,
                           const queued_file *queue, size_t count, name_table *successors,
                           failure *why)
{
    for (size_t i = 0, first_name = 0; i < count; i++) {
        solid_entry *row = &draft->rows.items[queue[i].row];
        first_name = is_link_to_previous(settings, queue, i) ? first_name : i;
        const bool inherits = keeps_old_links(&queue[i], row);
        if (!queue[i].is_current ||
            !(inherits || is_link_to_previous(settings, queue, i) ||
              (i + 1 < count && is_link_to_previous(settings, queue, i + 1))))
            continue;
        if ((row->link_group = name_new_group(draft, first_name, why)) == NULL)
            return false;
        const char *old = inherits ? queue[i].old->link_group : NULL;
        const uint32_t *known = old != NULL ? name_table_find(successors, old, strlen(old)) : NULL;
        if (old != NULL && (known == NULL || *known > queue[i].row) &&
            !name_table_set(successors, old, strlen(old), queue[i].row, why))
            return false;
    }
    return true;
}

bool link_queued_files(const pack_settings *settings, version_draft *draft, queued_file *queue,
                       size_t count, failure *why)
{
    copy_linked_rows(settings, draft, queue, count);
    name_table successors = {0};
    const bool ok = group_by_inode(settings, draft, queue, count, &successors, why);
    for (size_t i = 0; ok && successors.count > 0 && i < draft->rows.count; i++) {
        const char **group = &draft->rows.items[i].link_group;
        const uint32_t *successor =
            *group != NULL ? name_table_find(&successors, *group, strlen(*group)) : NULL;
        if (successor != NULL)
            *group = draft->rows.items[*successor].link_group;
    }
    name_table_free(&successors);
    return ok;
}
