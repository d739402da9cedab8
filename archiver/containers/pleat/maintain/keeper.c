#include "archiver/containers/pleat/maintain/keeper.h"

#include "archiver/containers/pleat/unwrap/recognition.h"
#include "archiver/containers/pleat/write/levels.h"
#include "archiver/names/name_table.h"
#include "formats/base/memory_io.h"

/* The ways of a content, in the order in which they are taken. */
typedef enum content_way {
    WAY_MOVED,
    WAY_REPACKED, /* see mover.h */
    WAY_RELISTED, /* it is unwrapped already, so only the numbers of its parts change */
    WAY_READ_OUT  /* it is taken in as a file is, and so may be unwrapped */
} content_way;

typedef struct content_fate {
    const char *name;       /* of the first entry that has it, which chooses its method; or NULL */
    uint32_t first_version; /* the earliest kept version that has it; or 0 */
    uint32_t new_number;    /* its row in the new archive, once it is moved */
    uint32_t stand_in; /* the last content with the same digest, which is mostly this content */
    uint32_t plain_stand_in; /* the last that is not unwrapped, so that no height grows by it */
    content_way way;
    uint8_t height;
    bool must_stay_plain; /* it is a part of another, or its entry's method has no unwrappers */
} content_fate;

void keeper_free(content_keeper *self)
{
    content_store_free(&self->contents);
    intake_writer_free(&self->writer);
    streams_free(&self->streams);
    row_reader_free(&self->reader);
    mover_free(&self->mover);
    old_content_free(&self->digests);
    array_free(&self->order);
    array_free(&self->extents);
    array_free(&self->slices);
}

static bool is_plain(const content_keeper *self, uint32_t number)
{
    failure ignored;
    const content_row *content = solid_index_row(self->old, TABLE_CONTENTS, number, &ignored);
    return content != NULL && content->unwrapped == NULL;
}

/* An update stores a content again only if the old copy is damaged or cannot be decoded. The new
 * copy then serves the older versions too. */
static bool choose_stand_ins(content_keeper *self, failure *why)
{
    name_table last_rows = {0};
    bool ok = true;
    for (uint32_t row = self->count; ok && row-- > 0;) {
        const char *digest = solid_index_row(self->old, TABLE_DIGESTS, row, why);
        const uint32_t *later =
            digest != NULL ? name_table_find(&last_rows, digest, DIGEST_SIZE) : NULL;
        self->fates[row].stand_in = later != NULL ? *later : row;
        self->fates[row].plain_stand_in = later != NULL && is_plain(self, *later) ? *later : row;
        ok = digest == NULL
                 ? failure_is_damage(why)
                 : later != NULL || name_table_set(&last_rows, digest, DIGEST_SIZE, row, why);
    }
    name_table_free(&last_rows);
    return ok;
}

bool keeper_start(content_keeper *self, solid_index *old, version_store *store,
                  const pack_settings *settings, const compact_rules *rules, failure *why)
{
    *self = (content_keeper){old,
                             store,
                             settings,
                             rules->repacks,
                             .count = solid_index_table(old, TABLE_CONTENTS)->rows,
                             .digests = old_content_start(old, settings),
                             .mover = {old, store, settings, .skips_copies = rules->is_dry_run}};
    self->fates = budget_take(old->memory, self->count, sizeof(content_fate), why);
    return self->fates != NULL && choose_stand_ins(self, why);
}

/* A row that leads back to itself comes out as too high. */
static bool want_row(content_keeper *self, uint32_t number, uint32_t version, unsigned max_height,
                     failure *why)
{
    const content_row *content = solid_index_row(self->old, TABLE_CONTENTS, number, why);
    if (content == NULL)
        return false;
    content_fate *fate = &self->fates[number];
    const unwrapped_row *parts = content->unwrapped;
    if (fate->height > max_height || (parts != NULL && max_height == 0))
        return fail_index(why, "contents are nested too deeply");
    if (fate->first_version != 0)
        return true;
    if (self->repacks_all)
        fate->way = WAY_READ_OUT;
    for (size_t i = 0; !self->repacks_all && parts != NULL && i < parts->slice_count; i++) {
        uint32_t part = parts->slices[i].content;
        part = part < self->count ? self->fates[part].plain_stand_in : part;
        if (!want_row(self, part, version, max_height - 1, why))
            return false;
        self->fates[part].must_stay_plain = true;
        fate->height = (uint8_t)max_u64(fate->height, self->fates[part].height + 1U);
        fate->way = WAY_RELISTED;
    }
    fate->first_version = version;
    return array_push(&self->order, fate, why);
}

bool keeper_want(content_keeper *self, const solid_entry *row, uint32_t version, failure *why)
{
    if (row->content == NO_CONTENT)
        return true;
    const uint32_t number =
        row->content < self->count ? self->fates[row->content].stand_in : row->content;
    if (!want_row(self, number, version, MAX_HEIGHT, why))
        return false;
    content_fate *fate = &self->fates[number];
    fate->must_stay_plain |=
        method_plan_choose(self->settings->methods, row->entry.name)->unwrapper_count == 0;
    return fate->name != NULL ||
           (fate->name = budget_text(self->old->memory, span_of_name(&row->entry), why)) != NULL;
}

/* The row must have been wanted. */
static const content_row *row_of(const content_keeper *self, uint32_t number)
{
    failure ignored;
    return solid_index_row(self->old, TABLE_CONTENTS, number, &ignored);
}

static uint32_t number_of(const content_keeper *self, const content_fate *fate)
{
    return (uint32_t)(fate - self->fates);
}

static bool is_moved(const content_keeper *self, uint32_t number)
{
    return self->fates[number].first_version != 0 && self->fates[number].way == WAY_MOVED;
}

/* What a specialist has coded needs no second look, which would be slow. */
static bool may_be_unwrapped(const content_keeper *self, uint32_t number)
{
    if (!is_moved(self, number) || self->fates[number].must_stay_plain ||
        number >= self->old->directory.unexamined)
        return false;
    failure ignored;
    const block_row *block =
        solid_index_block_of(self->old, row_of(self, number)->extents[0], &ignored);
    const pleat_codec *codec =
        block != NULL ? codec_of_label(self->settings->codecs, &block->label, &ignored) : NULL;
    return codec != NULL && method_recogniser(codec).calls == NULL;
}

/* A content that cannot be decoded is left to the mover, which may not need to decode it. */
static bool is_undecodable(const failure *why)
{
    return failure_is_damage(why) || why->kind == FAILURE_UNSUPPORTED;
}

static bool find_unwrappable(content_keeper *self, uint64_t *size, failure *why)
{
    const pack_settings *settings = self->settings;
    row_reader *reader = &self->reader;
    bool ok = true;
    for (uint32_t number = 0; ok && number < self->count; number++) {
        if (!may_be_unwrapped(self, number))
            continue;
        ok = reader->mapper.rows != NULL ||
             row_reader_start(reader, self->old, settings->codecs, settings->allowed, why);
        if (ok && row_reader_add(reader, number, why))
            self->fates[number].way = WAY_READ_OUT;
        else
            ok = ok && is_undecodable(why);
    }
    buffer head = {0};
    for (uint32_t number = 0; ok && number < self->count; number++) {
        if (self->fates[number].way != WAY_READ_OUT)
            continue;
        buffer_sink gather = buffer_sink_to(&head);
        pleat_file file;
        head.size = 0;
        const bool is_read = row_reader_pour(reader, number, PLEAT_HEAD_SIZE, &gather.sink, why);
        ok = is_read || is_undecodable(why);
        if (is_read &&
            choose_unwrapper(method_plan_choose(settings->methods, ""),
                             (file_head){"", span_of_buffer(&head), row_of(self, number)->size}, 0,
                             false, settings->allowed.memory, &file) != NULL)
            *size += row_of(self, number)->size;
        else
            self->fates[number].way = WAY_MOVED;
    }
    buffer_free(&head);
    return ok;
}

static bool map_all(content_keeper *self, uint64_t *size, failure *why)
{
    bool ok = row_reader_start(&self->reader, self->old, self->settings->codecs,
                               self->settings->allowed, why);
    FOR_EACH (each, &self->order) {
        ok = ok && row_reader_add(&self->reader, number_of(self, *each), why);
        *size += row_of(self, number_of(self, *each))->size;
    }
    return ok;
}

static bool want_extents(content_keeper *self, failure *why)
{
    for (uint32_t number = 0; number < self->count; number++) {
        const content_row *content = is_moved(self, number) ? row_of(self, number) : NULL;
        for (size_t i = 0; content != NULL && i < content->count; i++) {
            if (!mover_want(&self->mover, content->extents[i], why))
                return false;
        }
    }
    return true;
}

/* Marks the contents that the mover wants packed anew, and counts them. Each pass finds those that
 * share bytes with the ones before. To stop early costs only size. */
static size_t find_repacked(content_keeper *self)
{
    enum { MAX_PASSES = 8 };
    size_t count = 0;
    for (size_t pass = 0, before = 0; pass < MAX_PASSES && (pass == 0 || count > before); pass++) {
        before = count;
        for (uint32_t number = 0; number < self->count; number++) {
            if (is_moved(self, number) && mover_must_repack(&self->mover, row_of(self, number))) {
                self->fates[number].way = WAY_REPACKED;
                count++;
            }
        }
    }
    return count;
}

/* Parts come before what is made of them. */
static int compare_fates(const void *a, const void *b)
{
    const content_fate *first = *(content_fate *const *)a;
    const content_fate *second = *(content_fate *const *)b;
    if (first->first_version != second->first_version)
        return first->first_version < second->first_version ? -1 : 1;
    if (first->way != second->way)
        return first->way < second->way ? -1 : 1;
    return first->height != second->height ? first->height - second->height
                                           : (first > second) - (first < second);
}

bool keeper_plan(content_keeper *self, volumes *old_file, memory_need *need, uint64_t *total_size,
                 failure *why)
{
    const pack_settings *settings = self->settings;
    uint64_t to_read_out = 0;
    if (!(self->repacks_all ? map_all : find_unwrappable)(self, &to_read_out, why) ||
        !want_extents(self, why) || !mover_plan(&self->mover, old_file, need, total_size, why) ||
        !streams_start(&self->streams, settings, defaults_for_content(settings->request->level),
                       why))
        return false;
    *total_size += to_read_out;
    memory_need own = {0};
    const bool ok =
        (find_repacked(self) == 0 && to_read_out == 0) || streams_need(&self->streams, &own, why);
    *need = memory_need_max(*need, own);
    if (self->order.count > 0)
        qsort(self->order.items, self->order.count, sizeof(content_fate *), compare_fates);
    return ok;
}

static bool find_digest(content_keeper *self, uint32_t number, uint8_t digest[DIGEST_SIZE],
                        failure *why)
{
    const uint8_t *recorded = solid_index_row(self->old, TABLE_DIGESTS, number, why);
    if (recorded != NULL) {
        memcpy(digest, recorded, DIGEST_SIZE);
        return true;
    }
    self->has_computed_digests = true;
    return failure_is_damage(why) && old_content_digest(&self->digests, number, digest, why);
}

/* The last intake unwraps nothing, and gives only rows that are plain. */
static bool pack_anew(content_keeper *self, uint32_t number, const uint8_t digest[DIGEST_SIZE],
                      failure *why)
{
    content_fate *fate = &self->fates[number];
    const content_row *content = row_of(self, number);
    const bool is_read_out = fate->way == WAY_READ_OUT;
    intake *into = &self->contents.intakes[is_read_out ? 0 : MAX_HEIGHT];
    intake_writer *writer = &self->writer;
    return intake_begin(into, writer, context_of_entry(into, fate->name != NULL ? fate->name : ""),
                        content->size, why) &&
           (is_read_out ? row_reader_pour(&self->reader, number, content->size, &writer->sink, why)
                        : mover_pour(&self->mover, content, &writer->sink, why)) &&
           intake_end(writer, &fate->new_number, why) &&
           (memcmp(writer->plain.final_digest, digest, DIGEST_SIZE) == 0 ||
            fail_index(why, "a content does not have its digest"));
}

static bool relist(content_keeper *self, unwrapped_row parts, uint32_t new_number, failure *why)
{
    if (!array_reserve(&self->slices, parts.slice_count, why))
        return false;
    content_slice *slices =
        memcpy(self->slices.items, parts.slices, parts.slice_count * sizeof *slices);
    for (content_slice *at = slices; at < slices + parts.slice_count; at++)
        at->content = self->fates[self->fates[at->content].plain_stand_in].new_number;
    parts.slices = slices;
    return index_builder_place_unwrapped(&self->store->index, new_number, &parts, why);
}

static bool move_content(content_keeper *self, uint32_t number, failure *why)
{
    const content_row *content = row_of(self, number);
    content_fate *fate = &self->fates[number];
    uint8_t digest[DIGEST_SIZE];
    if (!find_digest(self, number, digest, why))
        return false;
    if (fate->way == WAY_REPACKED || fate->way == WAY_READ_OUT)
        return pack_anew(self, number, digest, why);
    if (!known_add_content(&self->contents.dedup.known, digest, fate->height, &fate->new_number,
                           why))
        return false;
    if (fate->way == WAY_RELISTED)
        return relist(self, *content->unwrapped, fate->new_number, why);
    return mover_move(&self->mover, content, &self->extents, why) &&
           index_builder_place_content(&self->store->index, fate->new_number, self->extents.items,
                                       self->extents.count, why);
}

/* Takes the version's next contents, as long as their way is no later than `last_way`. */
static bool move_up_to(content_keeper *self, uint32_t version, content_way last_way, failure *why)
{
    for (; self->taken < self->order.count; self->taken++) {
        const content_fate *fate = self->order.items[self->taken];
        if (fate->first_version != version || fate->way > last_way)
            break;
        if (!move_content(self, number_of(self, fate), why))
            return false;
    }
    return true;
}

/* So that no old block is decoded twice for one version. */
static bool announce_reads(content_keeper *self, uint32_t version, failure *why)
{
    bool ok = true;
    for (size_t i = self->taken;
         ok && i < self->order.count && self->order.items[i]->first_version == version; i++)
        ok = row_reader_announce(&self->reader, number_of(self, self->order.items[i]), why);
    return ok;
}

bool keeper_move(content_keeper *self, uint32_t version, failure *why)
{
    return move_up_to(self, version, WAY_MOVED, why) && mover_close_blocks(&self->mover, why) &&
           move_up_to(self, version, WAY_RELISTED, why) && announce_reads(self, version, why) &&
           move_up_to(self, version, WAY_READ_OUT, why) &&
           content_store_flush(&self->contents, why);
}

/* Only an append needs the chunks, so the last version is soon enough for them. One that is lost
 * costs no more than the sharing of its bytes. */
bool keeper_move_chunks(content_keeper *self, failure *why)
{
    for (uint32_t row = 0; row < solid_index_table(self->old, TABLE_CHUNKS)->rows; row++) {
        const chunk_row *old = solid_index_row(self->old, TABLE_CHUNKS, row, why);
        if (old == NULL && failure_is_damage(why))
            continue;
        if (old == NULL)
            return false;
        chunk_row chunk = *old;
        if (mover_find(&self->mover, old->where, &chunk.where) &&
            !index_builder_add_chunk(&self->store->index, &chunk, why))
            return false;
    }
    return true;
}

uint32_t keeper_new_number(const content_keeper *self, uint32_t number)
{
    return number != NO_CONTENT ? self->fates[self->fates[number].stand_in].new_number : NO_CONTENT;
}
