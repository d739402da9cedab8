#include "archiver/containers/pleat/write/disk_files.h"

#include "archiver/containers/pleat/write/file_packer.h"
#include "archiver/containers/pleat/write/hard_links.h"
#include "archiver/write/blocks/order.h"

#include <stdlib.h>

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

static bool pack_in_order(queued_file *const *order, size_t count, version_draft *draft,
                          deduplicator *dedup, failure *why)
{
    similar_files similar = {.dedup = dedup, .order = order, .count = count};
    file_packer packer;
    file_loader loader;
    file_packer_start(&packer, draft, dedup);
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

bool pack_queued_files(queued_file *queue, size_t count, version_draft *draft, deduplicator *dedup,
                       failure *why)
{
    if (count == 0)
        return true;
    const pack_settings *settings = dedup->store->settings;
    queued_file **order = calloc(count, sizeof(queued_file *));
    size_t wanted;
    sort_by_inode(queue, count);
    const bool ok = (order != NULL || fail_memory(why)) &&
                    choose_order(settings, queue, count, draft->rows.count, order, &wanted, why) &&
                    pack_in_order(order, wanted, draft, dedup, why);
    free(order);
    return ok && link_queued_files(settings, draft, queue, count, why);
}
