#include "archiver/containers/pleat/maintain/mover.h"

#include "archiver/containers/pleat/read/units.h"
#include "archiver/containers/pleat/write/levels.h"
#include "archiver/read/delivery.h"

#include <stdlib.h>

/* Smaller blocks, such as small updates leave, are merged, and then pack better. */
enum { WORTH_COPYING = 512 << 10 };

typedef enum block_fate {
    BLOCK_RECODED,
    BLOCK_COPIED,
    BLOCK_DISSOLVED /* each content that lies in it is packed anew */
} block_fate;

typedef struct wanted_run {
    extent old;
    extent moved; /* its place in the new archive; of length 0 until it is moved */
    block_fate fate;
    bool is_poured; /* for a content that is packed anew; it is moved only if another asks for it */
} wanted_run;

/* Takes the parts of all old blocks that have one method. */
typedef struct mover_stream {
    const char *method_name;
    method_plan plan;
    block_stream stream;
} mover_stream;

void mover_free(block_mover *self)
{
    for (size_t i = 0; i < self->streams.count; i++) {
        method_plan_free(&self->streams.items[i].plan);
        buffer_free(&self->streams.items[i].stream.raw);
    }
    reader_free(&self->reader);
    pages_free(&self->pages);
    map_free(&self->map);
    array_free(&self->streams);
    array_free(&self->runs);
    buffer_free(&self->raw);
}

bool mover_want(block_mover *self, extent where, failure *why)
{
    const wanted_run run = {.old = where};
    return solid_index_block_of(self->from, where, why) != NULL &&
           array_push(&self->runs, run, why);
}

static int compare_runs(const void *a, const void *b)
{
    return extent_order(((const wanted_run *)a)->old, ((const wanted_run *)b)->old);
}

/* Runs that only touch stay apart, so that a new block can end between them. */
static void merge_runs(block_mover *self)
{
    size_t count = 0;
    if (self->runs.count > 0)
        qsort(self->runs.items, self->runs.count, sizeof(wanted_run), compare_runs);
    for (size_t i = 0; i < self->runs.count; i++) {
        const extent next = self->runs.items[i].old;
        extent *last = count > 0 ? &self->runs.items[count - 1].old : NULL;
        if (last != NULL && last->block == next.block && next.offset < last->offset + last->length)
            last->length =
                (uint32_t)max_u64(last->length, next.offset + next.length - last->offset);
        else
            self->runs.items[count++].old = next;
    }
    self->runs.count = count;
}

/* The number of the first run of a later block. `size` gets what is wanted of this one. */
static size_t end_of_block(const block_mover *self, size_t first, uint64_t *size)
{
    size_t end = first;
    for (*size = 0; end < self->runs.count &&
                    self->runs.items[end].old.block == self->runs.items[first].old.block;
         end++)
        *size += self->runs.items[end].old.length;
    return end;
}

/* A block does not record its level, so one of the default methods gets that of the default. */
static kind_default recipe_for(const char *method_name)
{
    const kind_default *usual = defaults_for_content(USUAL_LEVEL);
    const size_t length = strlen(method_name);
    for (size_t kind = 0; kind < KIND_INCOMPRESSIBLE; kind++) {
        const char *text = usual[kind].methods[0];
        /* Without its filter, a chain's method stands for the same level. */
        const char *separator = strchr(text, CHAIN_SEPARATOR);
        if (separator != NULL && strchr(method_name, CHAIN_SEPARATOR) == NULL)
            text = separator + 1;
        if (strcspn(text, ":,") == length && strncmp(text, method_name, length) == 0) {
            kind_default found = usual[kind];
            found.methods[0] = text;
            return found;
        }
    }
    /* A method that can only be read gives way to the usual one. */
    return (kind_default){{method_name, usual->methods[0]}, .block_size = usual->block_size};
}

static block_stream *find_stream(block_mover *self, const block_label *label, failure *why)
{
    for (size_t i = 0; i < self->streams.count; i++) {
        if (strcmp(self->streams.items[i].method_name, label->method_name) == 0)
            return &self->streams.items[i].stream;
    }
    const mover_stream empty = {.method_name = label->method_name};
    const pleat_codec *codec = codec_of_label(self->settings->codecs, label, why);
    if (codec == NULL || !array_push(&self->streams, empty, why))
        return NULL;
    mover_stream *added = array_last(&self->streams);
    const kind_default wanted = recipe_for(label->method_name);
    if (!plan_first_installed(&added->plan, self->settings, &wanted, why))
        return NULL;
    added->stream.recipe =
        (block_recipe){.choice = added->plan.choices,
                       .block_size = codec == &store_codec ? solid_block_size(added->plan.choices)
                                                           : wanted.block_size,
                       .is_aligned = codec_is_chain(codec)};
    return &added->stream;
}

static bool start_reading(block_mover *self, volumes *old_file, failure *why)
{
    self->reading =
        (unpack_settings){.codecs = self->settings->codecs, .allowed = self->settings->allowed};
    self->reader = (content_reader){&self->pages, .releases = true};
    const store_plan plan = {.is_one_pass = true,
                             .retained_size = one_pass_retained_size(self->reading.allowed),
                             .threads = 1,
                             .cursors = 1};
    bool ok = map_start(&self->map, old_file, &self->reading, why) &&
              map_add_blocks(&self->map, self->from, why) &&
              map_begin_content(&self->map, (mapped_content){0}, why);
    FOR_EACH (run, &self->runs)
        ok = ok && map_add_block_extent(&self->map, self->from, run->old, why) != NULL;
    return ok && pages_start(&self->pages, &self->map, plan, why) &&
           pages_want(&self->pages, 0, self->runs.count, why);
}

/* A small block of a plugin from elsewhere may be a file that it got by itself, and stays apart. */
static bool find_fate(const block_mover *self, const block_label *label, uint64_t wanted_size,
                      block_fate *fate, failure *why)
{
    const bool is_whole = wanted_size == label->raw_size;
    *fate = BLOCK_COPIED;
    if (is_whole && wanted_size >= WORTH_COPYING)
        return true;
    const pleat_codec *codec = codec_of_label(self->settings->codecs, label, why);
    if (codec == NULL)
        return is_whole && why->kind != FAILURE_NO_MEMORY;
    if (method_recogniser(codec).calls != NULL)
        *fate = is_whole ? BLOCK_COPIED : BLOCK_DISSOLVED;
    else if (!is_whole || codec_installation(codec)->origin.is_bundled)
        *fate = BLOCK_RECODED;
    return true;
}

bool mover_plan(block_mover *self, volumes *old_file, memory_need *need, uint64_t *total_size,
                failure *why)
{
    merge_runs(self);
    *need = (memory_need){.per_slot = INDEX_BLOCK};
    *total_size = 0;
    for (size_t first = 0, end; first < self->runs.count; first = end) {
        uint64_t size;
        end = end_of_block(self, first, &size);
        *total_size += size;
        const block_row *row = solid_index_block_of(self->from, self->runs.items[first].old, why);
        if (row == NULL)
            return false;
        need->per_slot = max_u64(need->per_slot, 3 * size);
        block_fate fate;
        if (!find_fate(self, &row->label, size, &fate, why))
            return false;
        for (size_t i = first; i < end; i++)
            self->runs.items[i].fate = fate;
        if (fate != BLOCK_RECODED)
            continue;
        const block_stream *stream = find_stream(self, &row->label, why);
        if (stream == NULL)
            return false;
        *need = memory_need_max(*need, block_recipe_need(&stream->recipe, SIZE_UNKNOWN));
    }
    return start_reading(self, old_file, why);
}

static bool read_for_copy(block_mover *self, uint32_t number, const block_row *row, span *coded,
                          failure *why)
{
    static uint8_t stand_in[COPY_DISTANCE];
    if (!self->skips_copies || row->place.length <= sizeof stand_in)
        return solid_file_read_block(self->from->file, number, row, &self->raw, coded, why);
    *coded = (span){stand_in, sizeof stand_in};
    self->skipped_size += row->place.length - sizeof stand_in;
    return true;
}

static bool copy_block(block_mover *self, const block_row *row, size_t first, size_t end,
                       failure *why)
{
    span coded;
    uint32_t number;
    if (!read_for_copy(self, self->runs.items[first].old.block, row, &coded, why) ||
        !store_copy_block(self->to, &row->label, coded, &number, why))
        return false;
    for (wanted_run *run = self->runs.items + first; run < self->runs.items + end; run++)
        run->moved = (extent){number, run->old.offset, run->old.length};
    return true;
}

/* `part` lies in the run with this number. */
static bool pour_part(block_mover *self, size_t run, extent part, sink *to, failure *why)
{
    const data_region range = {self->map.extents.items[run].start + part.offset -
                                   self->runs.items[run].old.offset,
                               part.length};
    return reader_pour(&self->reader, array_last(&self->map.contents), range, NULL, to, why);
}

static bool recode_runs(block_mover *self, const block_row *row, size_t first, size_t end,
                        failure *why)
{
    block_stream *stream = find_stream(self, &row->label, why);
    bool ok = stream != NULL;
    for (size_t i = first; ok && i < end; i++) {
        wanted_run *run = &self->runs.items[i];
        collector gather = collector_start(&self->raw, run->old.length);
        ok = run->moved.length > 0 || run->is_poured ||
             (pour_part(self, i, run->old, &gather.sink, why) &&
              store_put(self->to, stream, span_of_buffer(&self->raw), run->old.offset, &run->moved,
                        why));
    }
    return ok;
}

/* The last run that does not begin after the extent does; or the first of all. */
static size_t find_run(const block_mover *self, extent old)
{
    return PARTITION_POINT(i, 1, self->runs.count,
                           extent_order(self->runs.items[i].old, old) <= 0) -
           1;
}

bool mover_must_repack(block_mover *self, const content_row *content)
{
    bool must = false;
    for (size_t i = 0; !must && i < content->count; i++) {
        const wanted_run *run = &self->runs.items[find_run(self, content->extents[i])];
        must = run->fate == BLOCK_DISSOLVED || run->is_poured;
    }
    for (size_t i = 0; must && i < content->count; i++)
        self->runs.items[find_run(self, content->extents[i])].is_poured = true;
    return must;
}

bool mover_pour(block_mover *self, const content_row *content, sink *to, failure *why)
{
    bool ok = true;
    for (size_t i = 0; ok && i < content->count; i++)
        ok = pour_part(self, find_run(self, content->extents[i]), content->extents[i], to, why);
    return ok;
}

bool mover_find(const block_mover *self, extent old, extent *moved)
{
    if (self->runs.count == 0)
        return false;
    const wanted_run *run = &self->runs.items[find_run(self, old)];
    if (run->moved.length == 0 || run->old.block != old.block || run->old.offset > old.offset ||
        old.offset + old.length > run->old.offset + run->old.length)
        return false;
    *moved =
        (extent){run->moved.block, run->moved.offset + old.offset - run->old.offset, old.length};
    return true;
}

/* Moves the extent's run; unless it goes `alone`, with the others of its block, in order. */
static bool move_extent(block_mover *self, extent old, bool alone, extent *moved, failure *why)
{
    size_t first = find_run(self, old);
    size_t end = first + 1;
    uint64_t size;
    const bool is_copied = self->runs.items[first].fate == BLOCK_COPIED;
    self->runs.items[first].is_poured = false;
    if (is_copied || !alone) {
        while (first > 0 && self->runs.items[first - 1].old.block == old.block)
            first--;
        end = end_of_block(self, first, &size);
    }
    const block_row *row = solid_index_block_of(self->from, old, why);
    return row != NULL && (is_copied ? copy_block : recode_runs)(self, row, first, end, why) &&
           (mover_find(self, old, moved) || fail_index(why, "an extent has changed"));
}

/* Whether the content keeps jumping back to earlier blocks, as a file does that was edited here and
 * there over many versions. Any other keeps its neighbours, with which it compresses well. */
static bool is_scattered(const content_row *content)
{
    enum { FEW_JUMPS = 16 };
    size_t jumps = 0;
    for (size_t i = 1; i < content->count; i++)
        jumps += content->extents[i].block < content->extents[i - 1].block;
    return jumps >= max_u64(FEW_JUMPS, content->count / 4);
}

bool mover_move(block_mover *self, const content_row *content, extent_list *moved, failure *why)
{
    const bool in_own_order = is_scattered(content);
    moved->count = 0;
    for (const extent *old = content->extents; old < content->extents + content->count; old++) {
        extent place;
        if (!(mover_find(self, *old, &place) ||
              move_extent(self, *old, in_own_order, &place, why)) ||
            !extents_append(moved, place, why))
            return false;
    }
    return true;
}

bool mover_close_blocks(block_mover *self, failure *why)
{
    for (size_t i = 0; i < self->streams.count; i++) {
        if (!cutter_close(&self->to->cutter, &self->streams.items[i].stream, why))
            return false;
    }
    return true;
}
