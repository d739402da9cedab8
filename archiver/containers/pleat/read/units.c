#include "archiver/containers/pleat/read/units.h"

#include "archiver/codecs/coder/unwrap.h"
#include "formats/base/crc32.h"

_Static_assert((size_t)SEGMENT_MAX == PLEAT_MAX_SEGMENT &&
                   (size_t)SEGMENT_INPUT_MAX == PLEAT_MAX_ROOM,
               "the format must hold what the SDK allows");

typedef struct block_reader {
    unit_decoder base;
    solid_file *file;
    plugin_decoder decoder;
} block_reader;

static bool decode(unit_decoder *base, const content_unit *unit, buffer *raw, failure *why)
{
    block_reader *self = (block_reader *)base;
    return plugin_decoder_read(&self->decoder, self->file, (uint32_t)unit->place, unit->detail, raw,
                               why);
}

const installed_unwrapper *unwrapper_of_label(registry *codecs, const unwrapper_label *label,
                                              failure *why)
{
    const installed_unwrapper *found = registry_find_unwrapper(codecs, label->name, why);
    if (found == NULL || found->calls->id == label->id)
        return found;
    (void)fail_with_remedy(
        why, FAILURE_UNSUPPORTED, REMEDY_INSTALL_PLUGIN,
        "it needs the unwrapper '%s' with the ID %u, and the installed one has %u", label->name,
        label->id, found->calls->id);
    return NULL;
}

static bool rebuild(unit_decoder *base, const content_unit *unit, span made_of, buffer *raw,
                    failure *why)
{
    plugin_decoder *decoder = &((block_reader *)base)->decoder;
    const segment_detail *segment = unit->detail;
    const installed_unwrapper *unwrapper = unwrapper_of_label(decoder->codecs, segment->label, why);
    span recipe = {0};
    take_span(&made_of, segment->recipe_size, &recipe);
    return unwrapper != NULL &&
           coder_rebuild(&decoder->coder, unwrapper, recipe, made_of, (size_t)unit->size, raw,
                         why) &&
           (crc32_update(0, raw->data, raw->size) == segment->crc32 ||
            fail(why, FAILURE_DAMAGED, "damaged: what %s has rebuilt fails its CRC-32 check",
                 unwrapper->calls->name));
}

static void free_decoder(unit_decoder *base)
{
    plugin_decoder_free(&((block_reader *)base)->decoder);
    free(base);
}

static unit_decoder *start_decoder(const content_map *map, failure *why)
{
    block_reader *self = NEW(block_reader, why);
    if (self != NULL)
        *self = (block_reader){
            {.decode = decode, .rebuild = rebuild, .free = free_decoder},
            map->archive,
            plugin_decoder_start(map->settings->codecs, map->settings->allowed.memory)};
    return (unit_decoder *)self;
}

static uint64_t decoder_memory(const content_map *map, const content_unit *unit)
{
    failure ignored;
    if (unit->input != EMPTY_CONTENT) {
        const installed_unwrapper *unwrapper = unwrapper_of_label(
            map->settings->codecs, ((const segment_detail *)unit->detail)->label, &ignored);
        const uint64_t size = map->contents.items[unit->input].size;
        return size + (unwrapper != NULL ? unwrapper_workspace(unwrapper, size + unit->size) : 0);
    }
    const block_row *row = unit->detail;
    const pleat_codec *codec = codec_of_label(map->settings->codecs, &row->label, &ignored);
    const size_t workspace =
        codec != NULL
            ? decoding_workspace(codec, min_size(row->label.raw_size, codec_max_block_size(codec)))
            : 0;
    return workspace + min_u64(row->place.length, map->file->size);
}

bool map_add_blocks(content_map *map, solid_index *index, failure *why)
{
    /* About what the map and the engine take for a block. */
    enum { BLOCK_MEMORY = 160 };
    const uint32_t count = solid_index_table(index, TABLE_BLOCKS)->rows;
    map->archive = index->file;
    map->is_secret = index->file->key != NULL;
    map->start_decoder = start_decoder;
    map->decoder_memory = decoder_memory;
    bool ok = budget_charge(index->memory, count, BLOCK_MEMORY, why);
    for (uint32_t i = 0; ok && i < count; i++)
        ok = array_push(&map->units, (content_unit){0}, why);
    return ok;
}

const block_row *map_add_block_extent(content_map *map, solid_index *index, extent where,
                                      failure *why)
{
    const block_row *row = solid_index_block_of(index, where, why);
    if (row == NULL || !budget_charge(index->memory, 2, sizeof(unit_extent), why) ||
        !map_add_extent(map, where.block, where.offset, where.length, why))
        return NULL;
    map->units.items[where.block] =
        (content_unit){UNIT_WHOLE, row->label.raw_size, where.block, row, EMPTY_CONTENT};
    return row;
}
