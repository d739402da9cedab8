#include "archiver/containers/pleat/write/disk_files.h"

#include "archiver/containers/pleat/unwrap/recognition.h"
#include "archiver/containers/pleat/write/file_packer.h"
#include "archiver/containers/pleat/write/hard_links.h"
#include "archiver/write/blocks/order.h"
#include "archiver/write/disk.h"

#include <stdlib.h>
#include <unistd.h>

/* Fills `order`, which has room for the whole queue, with the files that must be read. Of the hard
 * links to one file, only the first is read. */
static bool choose_order(const pack_settings *settings, queued_file *queue, size_t count,
                         size_t rows, queued_file **order, size_t *wanted, failure *why)
{
    uint32_t *of_row = calloc(rows + 1, sizeof *of_row);
    ordered_file *files = calloc(rows + 1, sizeof *files);
    bool ok = (of_row != NULL && files != NULL) || fail_memory(why);
    for (uint32_t i = 0; ok && i < count; i++) {
        of_row[queue[i].row] = i;
        if (!queue[i].is_current && !is_link_to_previous(settings, queue, i))
            files[queue[i].row] = (ordered_file){.file = queue[i].file, .position = queue[i].row};
    }
    *wanted = 0;
    for (size_t row = 0; ok && row < rows; row++) {
        if (files[row].file != NULL)
            files[(*wanted)++] = files[row];
    }
    ok = ok && order_for_blocks(files, *wanted, why);
    for (size_t i = 0; ok && i < *wanted; i++)
        order[i] = &queue[of_row[files[i].position]];
    free(files);
    free(of_row);
    return ok;
}

/* A file that cannot be read is reported when its turn comes. */
static bool is_large_and_recognised(const pack_settings *settings, const disk_file *file,
                                    buffer *head)
{
    if (!S_ISREG(file->mode) || file->size <= SMALL_CONTENT)
        return false;
    const method_choice *choice = method_plan_choose(settings->methods, file->name);
    failure ignored;
    const int fd = choice->specialist_count + choice->unwrapper_count > 0
                       ? disk_open(settings, file, &ignored)
                       : -1;
    if (fd < 0)
        return false;
    const bool is_read = disk_read_piece(fd, 0, PLEAT_HEAD_SIZE, head, &ignored);
    close(fd);
    return is_read &&
           is_for_plugin(choice, (file_head){file->name, span_of_buffer(head), file->size}, 0,
                         settings->allowed.memory);
}

/* A large ordinary file has to wait until the specialists are done, so videos between photos would
 * leave all cores but one idle. `ordinary` gets the number of files that have not been moved. */
static bool move_recognised_to_end(const pack_settings *settings, queued_file **order, size_t count,
                                   size_t *ordinary, failure *why)
{
    ARRAY(queued_file *) moved = {0};
    buffer head = {0};
    /* Reserved here, so that a lack of memory is an error and cannot change the order. */
    bool ok = buffer_reserve(&head, PLEAT_HEAD_SIZE, why);
    *ordinary = 0;
    for (size_t i = 0; ok && i < count; i++) {
        if (is_large_and_recognised(settings, order[i]->file, &head))
            ok = array_push(&moved, order[i], why);
        else
            order[(*ordinary)++] = order[i];
    }
    for (size_t i = 0; i < moved.count; i++)
        order[*ordinary + i] = moved.items[i];
    array_free(&moved);
    buffer_free(&head);
    return ok;
}

static bool pack_in_order(queued_file **order, size_t count, version_draft *draft, intake *entries,
                          failure *why)
{
    similar_files similar = {.dedup = entries->dedup, .order = order};
    if (!move_recognised_to_end(entries->dedup->store->settings, order, count, &similar.count, why))
        return false;
    file_packer packer;
    file_loader loader;
    file_packer_start(&packer, draft, entries);
    bool ok = loader_start(&loader, packer.settings, order, count, why);
    for (size_t i = 0; ok && i < count; i++) {
        loaded_file *loaded = loader_next(&loader);
        file_group group;
        ok = loaded->is_streamed ? similar_files_group(&similar, i, &group, why) &&
                                       pack_file_group(&packer, &group, why)
                                 : pack_loaded_file(&packer, order[i], loaded, why);
    }
    loader_free(&loader);
    file_packer_free(&packer);
    similar_files_free(&similar);
    return ok;
}

bool pack_queued_files(queued_file *queue, size_t count, version_draft *draft, intake *entries,
                       failure *why)
{
    if (count == 0)
        return true;
    const pack_settings *settings = entries->dedup->store->settings;
    queued_file **order = calloc(count, sizeof(queued_file *));
    size_t wanted;
    sort_by_inode(queue, count);
    const bool ok = (order != NULL || fail_memory(why)) &&
                    choose_order(settings, queue, count, draft->rows.count, order, &wanted, why) &&
                    pack_in_order(order, wanted, draft, entries, why);
    free(order);
    return ok && link_queued_files(settings, draft, queue, count, why);
}
