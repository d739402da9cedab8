#include "archiver/containers/pleat/read/row_mapper.h"

bool row_mapper_start(row_mapper *self, content_map *map, solid_index *index, failure *why)
{
    const uint32_t count = solid_index_table(index, TABLE_CONTENTS)->rows;
    *self = (row_mapper){.map = map, .index = index};
    return map_add_blocks(map, index, why) &&
           budget_charge(index->memory, count, sizeof(mapped_row), why) &&
           ((self->rows = calloc((size_t)count + 1, sizeof(mapped_row))) != NULL ||
            fail_memory(why));
}

void row_mapper_free(row_mapper *self)
{
    free(self->rows);
}

static bool is_missing(registry *codecs, const block_label *label)
{
    failure ignored;
    return codec_of_label(codecs, label, &ignored) == NULL;
}

/* Looks for the method to show. A stretch is a run of bytes with one method. */
typedef struct method_search {
    registry *codecs;
    const block_label *shown;
    uint64_t shown_length;
    const char *stretch_method;
    uint64_t stretch;
} method_search;

static bool is_better_to_show(const method_search *self, const block_label *label)
{
    const bool is_longer = self->stretch > self->shown_length;
    if (self->shown == NULL || label->method == METHOD_STORE)
        return label->method != METHOD_STORE;
    if (strcmp(label->method_name, self->shown->method_name) == 0)
        return is_longer;
    return !is_missing(self->codecs, self->shown) && (is_longer || is_missing(self->codecs, label));
}

static void note_method(method_search *self, const block_label *label, uint64_t length)
{
    self->stretch =
        length + (strcmp(label->method_name, self->stretch_method) == 0 ? self->stretch : 0);
    self->stretch_method = label->method_name;
    if (is_better_to_show(self, label)) {
        self->shown = label;
        self->shown_length = self->stretch;
    }
}

static bool map_extents(row_mapper *self, const content_row *content, mapped_row *row, failure *why)
{
    registry *codecs = self->map->settings->codecs;
    method_search methods = {codecs, .stretch_method = ""};
    if (!map_begin_content(self->map, (mapped_content){0}, why))
        return false;
    for (const extent *each = content->extents; each < content->extents + content->count; each++) {
        const block_row *block = map_add_block_extent(self->map, self->index, *each, why);
        if (block == NULL ||
            (self->needs_plugins && codec_of_label(codecs, &block->label, why) == NULL))
            return false;
        const uint32_t size = block->label.raw_size;
        row->packed_size +=
            (double)each->length * (double)min_u64(block->place.length, size) / size;
        note_method(&methods, &block->label, each->length);
    }
    row->method = methods.shown;
    return true;
}

static const mapped_row *map_within(row_mapper *self, uint32_t number, unsigned max_height,
                                    failure *why);

/* The slice's content must have been mapped. */
static data_region range_of(const row_mapper *self, const content_slice *slice)
{
    const size_t content = self->rows[slice->content].content;
    return (data_region){
        slice->offset, slice->length > 0 ? slice->length : self->map->contents.items[content].size};
}

static bool map_parts(row_mapper *self, const unwrapped_row *parts, unsigned max_height,
                      mapped_row *row, failure *why)
{
    method_search methods = {self->map->settings->codecs, .stretch_method = ""};
    /* A row that fails may be gone through again and again, so that counts too. */
    if (!budget_charge(self->index->memory, parts->slice_count, 1, why))
        return false;
    for (const content_slice *at = parts->slices; at < parts->slices + parts->slice_count; at++) {
        const mapped_row *part = map_within(self, at->content, max_height - 1, why);
        if (part == NULL)
            return false;
        const uint64_t size = self->map->contents.items[part->content].size;
        const data_region range = range_of(self, at);
        if (range.offset > size || range.size > size - range.offset)
            return fail_index(why, "a slice goes past the end of its content");
        row->packed_size += part->packed_size * (double)range.size / (double)size;
        row->height = (uint8_t)max_u64(row->height, part->height + 1U);
        if (part->method != NULL)
            note_method(&methods, part->method, range.size);
        if (part->lacks_unwrapper && !row->lacks_unwrapper) {
            row->unwrapper = part->unwrapper;
            row->lacks_unwrapper = true;
        }
    }
    row->method = methods.shown;
    return true;
}

static bool add_slice(row_mapper *self, const content_slice *slice, failure *why)
{
    content_map *map = self->map;
    const mapped_content *from = &map->contents.items[self->rows[slice->content].content];
    const data_region range = range_of(self, slice);
    const size_t first = map_find_extent(map, from, range.offset);
    const size_t last = map_find_extent(map, from, range.offset + range.size - 1);
    bool ok = budget_charge(self->index->memory, 2 * (last + 1 - first), sizeof(unit_extent), why);
    for (size_t i = first; ok && i <= last; i++) {
        const unit_extent whole = map->extents.items[i];
        const uint64_t start = max_u64(whole.start, range.offset);
        const uint64_t end = min_u64(whole.start + whole.size, range.offset + range.size);
        ok = map_add_extent(map, whole.unit, whole.offset + start - whole.start, end - start, why);
    }
    return ok;
}

/* Gives the segment a content with its recipe and inner bytes, and a unit that is made of that. */
static bool add_rebuilt_unit(row_mapper *self, uint32_t number, const unwrapped_row *parts,
                             const segment_row *segment, const content_slice *slices, failure *why)
{
    /* About what the map and the engine take for a unit and a content. */
    enum { SEGMENT_MEMORY = 400 };
    content_map *map = self->map;
    bool ok = budget_charge(self->index->memory, 1, SEGMENT_MEMORY, why) &&
              map_begin_content(map, (mapped_content){0}, why);
    for (size_t i = 0; ok && i < segment->slice_count; i++)
        ok = (range_of(self, &slices[i]).size <=
                  SEGMENT_INPUT_MAX - array_last(&map->contents)->size ||
              fail_index(why, "a segment is made of too many bytes")) &&
             add_slice(self, &slices[i], why);
    const segment_detail detail = {&parts->label, (size_t)range_of(self, slices).size,
                                   segment->crc32};
    const content_unit unit = {UNIT_WHOLE, segment->size, number,
                               ok ? arena_copy(&map->pool, &detail, sizeof detail, why) : NULL,
                               map->contents.count - 1};
    return unit.detail != NULL && array_push(&map->units, unit, why);
}

static bool map_segments(row_mapper *self, uint32_t number, const unwrapped_row *parts,
                         failure *why)
{
    content_map *map = self->map;
    const segment_row *const end = parts->segments + parts->segment_count;
    const content_slice *slices = parts->slices;
    size_t unit = map->units.count;
    bool ok = true;
    for (const segment_row *at = parts->segments; ok && at < end; slices += at++->slice_count)
        ok = at->is_rebuilt ? add_rebuilt_unit(self, number, parts, at, slices, why)
                            : range_of(self, slices).size == at->size ||
                                  fail_index(why, "a segment has not the size of its slice");
    ok = ok && map_begin_content(map, (mapped_content){.is_rebuilt = true}, why);
    slices = parts->slices;
    for (const segment_row *at = parts->segments; ok && at < end; slices += at++->slice_count)
        ok = at->is_rebuilt ? map_add_extent(map, unit++, 0, at->size, why)
                            : add_slice(self, slices, why);
    return ok;
}

static bool map_unwrapped(row_mapper *self, uint32_t number, const unwrapped_row *parts,
                          unsigned max_height, mapped_row *row, failure *why)
{
    row->unwrapper = &parts->label;
    row->lacks_unwrapper =
        unwrapper_of_label(self->map->settings->codecs, &parts->label, why) == NULL;
    return (!row->lacks_unwrapper || (!self->needs_plugins && why->kind == FAILURE_UNSUPPORTED)) &&
           map_parts(self, parts, max_height, row, why) && map_segments(self, number, parts, why);
}

/* A row that leads back to itself comes out as too high. */
static const mapped_row *map_within(row_mapper *self, uint32_t number, unsigned max_height,
                                    failure *why)
{
    const content_row *content = solid_index_row(self->index, TABLE_CONTENTS, number, why);
    if (content == NULL)
        return NULL;
    mapped_row *known = &self->rows[number];
    if (known->loss != NULL) {
        *why = *known->loss;
        return NULL;
    }
    if (known->height > max_height || (content->unwrapped != NULL && max_height == 0)) {
        (void)fail_index(why, "contents are nested too deeply");
        return NULL;
    }
    if (known->content != EMPTY_CONTENT)
        return known;
    mapped_row made = {0};
    if (content->unwrapped != NULL
            ? map_unwrapped(self, number, content->unwrapped, max_height, &made, why)
            : map_extents(self, content, &made, why)) {
        made.content = self->map->contents.count - 1;
        *known = made;
        return known;
    }
    /* Only a failure from the top is sure to be the row's own, and not that of a height. */
    failure ignored;
    if (max_height == MAX_HEIGHT || content->unwrapped == NULL)
        known->loss = arena_copy(&self->map->pool, why, sizeof *why, &ignored);
    return NULL;
}

const mapped_row *map_row(row_mapper *self, uint32_t number, failure *why)
{
    return map_within(self, number, MAX_HEIGHT, why);
}
