/* Each folder is a sequential unit, so a file costs only the part of its folder up to its own end,
 * and damage further on does not touch it. */
#include "archiver/containers/sevenzip/map.h"

#include "archiver/containers/sevenzip/folder_reader.h"
#include "archiver/containers/sevenzip/reader.h"

#include <stdlib.h>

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
    folder_decoder *self = malloc(sizeof *self);
    if (self == NULL) {
        (void)fail_memory(why);
        return NULL;
    }
    *self = (folder_decoder){.base = {.open = open_folder,
                                      .finish = finish_folder,
                                      .close = close_folder,
                                      .free = free_decoder},
                             .context = &((sevenzip_archive *)map->archive)->folders,
                             .coder = coder_start(map->settings->allowed.memory)};
    return &self->base;
}

static bool add_folders(content_map *map, const sevenzip_streams *streams, failure *why)
{
    for (size_t i = 0; i < streams->folder_count; i++) {
        const sevenzip_folder *folder = &streams->folders[i];
        const content_unit unit = {UNIT_SEQUENTIAL, sevenzip_folder_size(folder), .detail = folder};
        map->decoder_memory = max_u64(map->decoder_memory, folder_memory(folder));
        if (!buffer_append(&map->units, &unit, sizeof unit, why))
            return false;
    }
    return true;
}

static bool add_file(content_map *map, const sevenzip_streams *streams, const sevenzip_file *file,
                     failure *why)
{
    const sevenzip_substream *part = file->content;
    mapped_entry *added = map_add_entry(map, &file->entry, why);
    if (added == NULL || part == NULL)
        return added != NULL;
    added->content.check = part->checksum.is_known ? CHECK_ENTRY : CHECK_TO_END;
    added->content.has_crc32 = part->checksum.is_known;
    added->content.crc32 = part->checksum.crc32;
    const unit_extent data = {.size = part->size,
                              .offset = part->offset,
                              .unit = (size_t)(part->folder - streams->folders)};
    return map_add_data(map, &(data_cursor){0}, data, why) || map_note_loss(map, why);
}

/* Of the encrypted files, the one that is decoded soonest; or NULL. */
static const sevenzip_substream *nearest_encrypted(const sevenzip_streams *streams)
{
    const sevenzip_substream *nearest = NULL;
    for (size_t i = 0; i < streams->substream_count; i++) {
        const sevenzip_substream *part = &streams->substreams[i];
        if (part->folder->is_encrypted && part->size > 0 &&
            (nearest == NULL || part->offset + part->size < nearest->offset + nearest->size))
            nearest = part;
    }
    return nearest;
}

/* Only content can tell that a password is wrong. */
static bool try_password(const content_map *map, const void *sample, failure *why)
{
    sevenzip_archive *archive = map->archive;
    folder_reader reader = folder_reader_start(&archive->folders);
    sink nowhere = sink_to_nowhere();
    const bool fits =
        folder_reader_pour(&reader, sample, &nowhere, why) || why->kind != FAILURE_PASSWORD;
    folder_reader_free(&reader);
    if (!fits) {
        keyring_wipe(&archive->keys);
        keyring_start(&archive->keys, map->settings->secret);
    }
    return fits;
}

bool sevenzip_map_content(archive_reader *base, content_map *map, failure *why)
{
    sevenzip_archive *self = (sevenzip_archive *)base;
    const sevenzip_index *index = &self->index;
    map->start_decoder = start_decoder;
    if (!sevenzip_archive_read_index(self, why) || !add_folders(map, &index->streams, why))
        return false;
    for (size_t i = 0; i < index->file_count; i++) {
        if (!index->files[i].is_anti && !add_file(map, &index->streams, &index->files[i], why))
            return false;
    }
    const sevenzip_substream *sample = nearest_encrypted(&index->streams);
    return sample == NULL || map_unlock(map, try_password, sample, why);
}
