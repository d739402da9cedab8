#include "archiver/containers/pleat/write/store.h"

#include "archiver/containers/pleat/write/levels.h"
#include "formats/pleat/checked_times.h"
#include "formats/pleat/key_slots.h"

#include <sodium/randombytes.h>

enum { HASHES_BLOCK = 256 << 10, LEAST_INDEX_BLOCK = 128 << 10, SHORT_DIRECTORY = 1 << 10 };
enum { WORTH_OVERLAPPING = 8 << 20 };

typedef enum block_tag { TAG_CONTENT, TAG_VITAL, TAG_HASHES } block_tag;
enum { PLAN_STORED, PLAN_SMALL, PLAN_LARGE };

typedef struct sealed_block {
    block_job job;
    record_header header;
    bool lacks_hash;
} sealed_block;

static block_label label_of(const block_job *block)
{
    return (block_label){block->method_name, (uint32_t)block->raw_size, block->method};
}

static bool seal(block_receiver *receiver, block_job *block, failure *why)
{
    const version_store *self = (version_store *)receiver;
    const block_label label = label_of(block);
    sealed_block *sealed = (sealed_block *)block;
    sealed->lacks_hash = block->recipe.tag == TAG_CONTENT &&
                         hash_batch_suits(&label, self->settings->allowed.memory);
    block->record.size = 0;
    return block_compose_prefix(&block->record, &label, block->coded.size, why) &&
           buffer_append(&block->record, block->coded.data, block->coded.size, why) &&
           (sealed->lacks_hash ? record_seal_without_hash : record_seal)(
               self->protection.chosen.key, &self->layout.id, RECORD_BLOCK, block->number,
               &block->record, &sealed->header, why);
}

void store_advance(version_store *self, uint64_t size)
{
    uint64_t surplus = atomic_load(&self->surplus);
    while (
        !atomic_compare_exchange_weak(&self->surplus, &surplus, surplus - min_u64(surplus, size)))
        continue;
    report_advance(self->settings->log, size - min_u64(surplus, size));
}

void store_count_as(version_store *self, uint64_t size, uint64_t stored_size)
{
    atomic_fetch_add(&self->surplus, stored_size - min_u64(size, stored_size));
    store_advance(self, size - min_u64(size, stored_size));
}

static bool emit(block_receiver *receiver, block_job *block, failure *why)
{
    version_store *self = (version_store *)receiver;
    const block_label label = label_of(block);
    if (block->recipe.tag == TAG_CONTENT)
        store_advance(self, block->raw_size);
    const entry coded = {.method = label.method, .method_name = label.method_name};
    const sealed_block *sealed = (sealed_block *)block;
    if (sealed->lacks_hash)
        return hash_batch_add(&self->unhashed, &self->layout, &sealed->header, &label,
                              &block->record, why);
    return (!block->needs_plugin || plugin_needs_add(&self->needs, &coded, why)) &&
           hash_batch_flush(&self->unhashed, &self->layout, why) &&
           layout_add_block(&self->layout, &sealed->header, &label, &block->record,
                            block->recipe.tag == TAG_VITAL, why);
}

void store_seed_id(version_store *self, const void *bytes, size_t size)
{
    if (!self->derives_id || self->has_begun)
        return;
    digest_state state;
    digest_start(&state);
    digest_update(&state, self->id_seed, DIGEST_SIZE);
    digest_update(&state, bytes, size);
    digest_finish(&state, self->id_seed);
}

bool store_inherit(version_store *self, const solid_index *from, failure *why)
{
    return self->has_begun || self->base != NULL ||
           protection_inherit(&self->protection, from, why);
}

static void spool_if_needed(version_store *self)
{
    if (self->layout.out->seekable || self->protection.chosen.recovery_percent == 0)
        return;
    self->spool_file = scratch_start(self->settings->scratch);
    self->spool = output_into(&self->spool_file.storage);
    self->pipe = self->layout.out;
    self->layout.out = &self->spool;
}

static bool copy_spool_to_pipe(version_store *self, failure *why)
{
    return self->pipe == NULL || (output_flush(&self->spool, why) &&
                                  output_copy_now(self->pipe, &self->spool_file.storage.source, 0,
                                                  self->spool.position, why));
}

static bool begin_once(version_store *self, span first_content, failure *why)
{
    if (self->is_between_versions)
        append_go_on(&self->append);
    self->is_between_versions = false;
    if (self->has_begun)
        return true;
    store_seed_id(self, first_content.data, first_content.size);
    self->has_begun = true;
    self->layout.protection = self->protection.chosen;
    if (self->base != NULL)
        return append_begin(&self->append, self->base->file, &self->layout, self->settings, why);
    /* An ID is never encrypted, so an ID derived from the content would leak something of it. */
    if (self->derives_id && self->protection.chosen.key == NULL)
        memcpy(self->layout.id.bytes, self->id_seed, ARCHIVE_ID_SIZE);
    else
        randombytes_buf(self->layout.id.bytes, ARCHIVE_ID_SIZE);
    spool_if_needed(self);
    return true;
}

bool store_put(version_store *self, block_stream *to, span bytes, uint64_t position, extent *where,
               failure *why)
{
    size_t offset;
    if (bytes.size > SOLID_BLOCK_MAX)
        return fail(why, FAILURE_LIMIT, "a page of the index is too large for a block");
    if (!begin_once(self, bytes, why) ||
        !cutter_put(&self->cutter, to, bytes, position, &offset, why))
        return false;
    *where = (extent){to->number, (uint32_t)offset, (uint32_t)bytes.size};
    return true;
}

static bool put_coded(version_store *self, block_job block, buffer *coded, uint32_t *number,
                      failure *why)
{
    block.recipe.tag = TAG_CONTENT;
    block.compressed = *coded;
    const bool ok = begin_once(self, span_of_buffer(coded), why) &&
                    cutter_put_coded(&self->cutter, &block, why);
    *coded = block.compressed;
    *number = block.number;
    return ok;
}

bool store_put_coded(version_store *self, const pleat_codec *codec, size_t raw_size, buffer *coded,
                     uint32_t *number, failure *why)
{
    const block_job block = {.raw_size = raw_size,
                             .method_name = codec->name,
                             .method = (uint16_t)codec->id,
                             .needs_plugin = !codec_installation(codec)->origin.is_bundled};
    return put_coded(self, block, coded, number, why);
}

bool store_copy_block(version_store *self, const block_label *label, span coded, uint32_t *number,
                      failure *why)
{
    const block_job block = {
        .raw_size = label->raw_size, .method_name = label->method_name, .method = label->method};
    buffer copy = {0};
    const bool ok = buffer_append(&copy, coded.data, coded.size, why) &&
                    put_coded(self, block, &copy, number, why);
    buffer_free(&copy);
    return ok;
}

static bool choose_plan(version_store *self, size_t slot, const kind_default *wanted,
                        block_stream *stream, failure *why)
{
    method_plan *plan = &self->page_plans[slot];
    if (plan->count == 0 && !plan_first_installed(plan, self->settings, wanted, why))
        return false;
    stream->recipe.choice = plan->choices;
    return true;
}

/* The method for a block of the index depends on its size, so it is chosen last. */
static bool close_vital_block(version_store *self, failure *why)
{
    block_stream *stream = &self->page_streams[PAGE_VITAL];
    const kind_default *wanted = default_for_index(self->settings, stream->raw.size);
    const bool is_large = wanted == default_for_index(self->settings, INDEX_BLOCK);
    return choose_plan(self, is_large ? PLAN_LARGE : PLAN_SMALL, wanted, stream, why) &&
           cutter_close(&self->cutter, stream, why);
}

static bool put_page(page_store *pages, page_class class, span page, extent *where, failure *why)
{
    version_store *self = (version_store *)((char *)pages - offsetof(version_store, pages));
    block_stream *stream = &self->page_streams[class == PAGE_HASHES ? PAGE_HASHES : PAGE_VITAL];
    /* A reader of a later version would have to decode a long directory with this one's pages. */
    const bool needs_new_block = stream->raw.size + page.size > self->index_block_size ||
                                 (class == PAGE_DIRECTORY && page.size > SHORT_DIRECTORY);
    return (class == PAGE_HASHES || !needs_new_block || close_vital_block(self, why)) &&
           store_put(self, stream, page, 0, where, why);
}

/* The head of the archive is then written twice, and the derivation's memory comes on top. */
static bool may_derive_meanwhile(const pack_settings *settings, const output *out, memory_need need)
{
    const uint64_t taken = USUAL_PASSWORD_COST.kibibytes << 10;
    const resources all = settings->allowed;
    const resources rest = {all.threads, all.memory - min_u64(all.memory, 2 * taken)};
    return out->seekable && all.threads > 1 && settings->size_to_code >= WORTH_OVERLAPPING &&
           settings->size_to_code != SIZE_UNKNOWN && rest.memory > 0 &&
           resources_fit(rest, need).threads == all.threads;
}

static bool complete_head(version_store *self, failure *why)
{
    return !self->protection.is_deriving || (protection_end_deriving(&self->protection, why) &&
                                             layout_rewrite_head(&self->layout, why));
}

bool store_start(version_store *self, const pack_settings *settings, solid_index *base, output *out,
                 memory_need need, failure *why)
{
    *self = (version_store){
        .receiver = {.seal = seal, .emit = emit, .job_size = sizeof(sealed_block)},
        .pages = {put_page},
        .settings = settings,
        .base = base,
        .page_streams = {[PAGE_VITAL].recipe = {.block_size = INDEX_BLOCK, .tag = TAG_VITAL},
                         [PAGE_HASHES].recipe = {.block_size = HASHES_BLOCK, .tag = TAG_HASHES}},
        .derives_id = settings->is_reproducible && base == NULL};
    return protection_start(&self->protection, &settings->protection, base,
                            may_derive_meanwhile(settings, out, need), why) &&
           layout_start(&self->layout, out, base, why) &&
           index_builder_start(&self->index, base, why) &&
           choose_plan(self, PLAN_STORED, &(kind_default){0}, &self->page_streams[PAGE_HASHES],
                       why) &&
           cutter_start(&self->cutter, &self->receiver, table_builder_count(&self->layout.blocks),
                        settings->allowed, need, why);
}

void store_free(version_store *self)
{
    cutter_free(&self->cutter);
    hash_batch_free(&self->unhashed);
    append_undo(&self->append);
    layout_free(&self->layout);
    protection_free(&self->protection);
    scratch_close(&self->spool_file);
    output_free(&self->spool);
    plugin_needs_free(&self->needs);
    index_builder_free(&self->index);
    for (size_t i = 0; i < COUNT_OF(self->page_streams); i++)
        buffer_free(&self->page_streams[i].raw);
    for (size_t i = 0; i < COUNT_OF(self->page_plans); i++)
        method_plan_free(&self->page_plans[i]);
}

bool store_commit(version_store *self, const snapshot *version, const version_summary *summary,
                  const version_label *label, failure *why)
{
    extent root;
    /* To find one name takes a block to decode, so a middling index has several. */
    self->index_block_size =
        min_u64(max_u64(8 * (uint64_t)version->count, LEAST_INDEX_BLOCK), INDEX_BLOCK);
    if (!(index_builder_store(&self->index, version, &self->pages, &root,
                              &self->layout.next.features.changes, why) &&
          close_vital_block(self, why) &&
          cutter_close(&self->cutter, &self->page_streams[PAGE_HASHES], why) &&
          cutter_drain(&self->cutter, why) &&
          hash_batch_flush(&self->unhashed, &self->layout, why) && complete_head(self, why)))
        return false;
    self->layout.protection.recovery_percent =
        self->defers_parity ? 0 : self->protection.chosen.recovery_percent;
    self->layout.next.features.has_unwrapped = self->index.has_unwrapped;
    self->layout.next.features.checked =
        gather_checked_times(summary, version->entries, version->count);
    self->layout.next.features.label = *label;
    self->is_between_versions = true;
    return layout_prepare_commit(&self->layout, summary, root, why) &&
           (self->base != NULL
                ? append_commit(&self->append, &self->layout, why)
                : layout_commit(&self->layout, why) && copy_spool_to_pipe(self, why));
}
