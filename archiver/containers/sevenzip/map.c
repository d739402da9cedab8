#include "archiver/containers/sevenzip/map.h"

#include <stdlib.h>

#include "archiver/containers/sevenzip/codec_source.h"
#include "archiver/read/consumer.h"

typedef struct folder_decoder {
    unit_decoder base;
    const folder_context *context;
    coder coder;
    coder_node *tree;
} folder_decoder;

static source *open_folder(unit_decoder *base, const content_unit *unit, failure *why)
{
    folder_decoder *self = (folder_decoder *)base;
    self->tree = coder_tree_open(self->context, unit->detail, &self->coder, why);
    return self->tree != NULL ? coder_tree_output(self->tree) : NULL;
}

static bool finish_folder(unit_decoder *base, failure *why)
{
    return coder_tree_finish(((folder_decoder *)base)->tree, why);
}

static void close_folder(unit_decoder *base)
{
    coder_tree_close(((folder_decoder *)base)->tree);
}

static void free_decoder(unit_decoder *base)
{
    coder_free(&((folder_decoder *)base)->coder);
    free(base);
}

static unit_decoder *start_decoder(const content_map *map, failure *why)
{
    folder_decoder *self = NEW(folder_decoder, why);
    if (self != NULL)
        *self = (folder_decoder){.base = {.open = open_folder,
                                          .finish = finish_folder,
                                          .close = close_folder,
                                          .free = free_decoder},
                                 .context = map->archive,
                                 .coder = coder_start(map->settings->allowed.memory)};
    return (unit_decoder *)self;
}

static uint64_t decoder_memory(const content_map *map, const content_unit *unit)
{
    (void)map;
    const sevenzip_folder *folder = unit->detail;
    uint64_t total = WHOLE_CONTENT_MAX;
    for (size_t i = 0; i < folder->coder_count; i++)
        total += codec_source_memory(&folder->coders[i]);
    return total;
}

static void set_decoder(content_map *map, folder_context *folders)
{
    map->archive = folders;
    map->is_secret = true;
    map->start_decoder = start_decoder;
    map->decoder_memory = decoder_memory;
}

/* Streams come in the order of their folders. */
static bool add_stream(content_map *map, const sevenzip_substream *part, failure *why)
{
    const content_unit unit = {UNIT_SEQUENTIAL, sevenzip_folder_size(part->folder),
                               .detail = part->folder};
    const mapped_content content = {
        .sums = {.crc32 = part->checksum.crc32, .has_crc32 = part->checksum.is_known},
        .check = part->checksum.is_known ? CHECK_CONTENT : CHECK_TO_END,
        .password = password_use_of(part->folder)};
    return ((map->units.count > 0 && array_last(&map->units)->detail == part->folder) ||
            array_push(&map->units, unit, why)) &&
           map_add_content(map, content, why) &&
           map_add_extent(map, map->units.count - 1, part->offset, part->size, why);
}

bool map_lone_stream(content_map *map, folder_context *folders, const sevenzip_substream *part,
                     failure *why)
{
    set_decoder(map, folders);
    return map_add_entry(map, NULL, why) && add_stream(map, part, why);
}

bool map_chosen_files(content_map *map, folder_context *folders, const sevenzip_index *index,
                      failure *why)
{
    selection *chosen = map->settings->chosen;
    size_t deletions = 0;
    set_decoder(map, folders);
    for (size_t i = 0; selection_needs_preview(chosen) && i < index->file_count; i++)
        selection_preview(chosen, &index->files[i].entry);
    for (size_t i = 0; i < index->file_count; i++) {
        const sevenzip_file *file = &index->files[i];
        deletions += file->is_anti;
        if (!file->is_anti && selection_takes(chosen, &file->entry) &&
            !(map_add_entry(map, &file->entry, why) &&
              (file->content == NULL || add_stream(map, file->content, why))))
            return false;
    }
    if (deletions > 0)
        report_warning(map->settings->log,
                       "the archive marks %zu name%s as deleted, which pleat ignores", deletions,
                       deletions > 1 ? "s" : "");
    return true;
}
