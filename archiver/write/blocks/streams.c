#include "archiver/write/blocks/streams.h"

#include <stdlib.h>

enum {
    /* A codec with smaller blocks of its own codes several into one solid block. */
    MIN_SOLID_BLOCK = 4 << 20,
    /* Stored content gains nothing from a large block, which damage would cost as a whole. */
    STORED_BLOCK = 1 << 20,
    /* For less content than this, no plugin is loaded just to ask what memory it would need. */
    SMALL_TOTAL = 4 << 20
};

bool streams_start(content_streams *self, const pack_settings *settings,
                   const kind_default *defaults, failure *why)
{
    const size_t count = settings->methods->count * CONTENT_KINDS;
    *self = (content_streams){
        .settings = settings, .defaults = defaults, .streams = calloc(count, sizeof(block_stream))};
    self->count = self->streams != NULL ? count : 0;
    return self->streams != NULL || fail_memory(why);
}

void streams_free(content_streams *self)
{
    for (size_t i = 0; i < self->count; i++)
        buffer_free(&self->streams[i].raw);
    free(self->streams);
    for (size_t i = 0; i < COUNT_OF(self->plans); i++)
        method_plan_free(&self->plans[i]);
}

static void set_block_size(method *how, size_t size)
{
    how->block_size = min_size(size, codec_max_block_size(how->codec));
}

static bool complete_plan(method_plan *plan, registry *codecs, method_request request,
                          const kind_default *wanted, failure *why)
{
    method_choice *choice = plan->choices;
    set_block_size(choice->candidates, wanted->block_size);
    if (wanted->least_part > 0 && !method_plan_add_halves(plan, wanted->least_part, why))
        return false;
    request.name = wanted->favourite;
    if (request.name == NULL)
        return true;
    if (!method_plan_add_favourite(plan, codecs, &request, why))
        return why->kind == FAILURE_UNSUPPORTED;
    set_block_size(&choice->candidates[choice->count - 1], wanted->block_size);
    return true;
}

bool plan_first_installed(method_plan *plan, const pack_settings *settings,
                          const kind_default *wanted, failure *why)
{
    method_request request = {.level = LEVEL_UNSET, .verifies = settings->request->verifies};
    for (size_t i = 0; i < COUNT_OF(wanted->methods) && wanted->methods[i] != NULL; i++) {
        request.name = wanted->methods[i];
        if (method_plan_build(plan, settings->codecs, &request, why))
            return complete_plan(plan, settings->codecs, request, wanted, why);
        method_plan_free(plan);
        if (why->kind != FAILURE_UNSUPPORTED)
            return false;
    }
    request.name = store_codec.name;
    if (method_plan_build(plan, settings->codecs, &request, why))
        return true;
    method_plan_free(plan);
    return false;
}

size_t solid_block_size(const method_choice *choice)
{
    size_t size = choice_only_stores(choice) ? STORED_BLOCK : MIN_SOLID_BLOCK;
    for (const method *how = choice->candidates; how < choice->candidates + choice->count; how++) {
        if (how->has_block_size)
            return how->block_size;
        size = (size_t)max_u64(size, how->block_size);
    }
    return size;
}

static bool is_automatic(const method_choice *choice)
{
    return !choice->is_named && !choice_only_stores(choice);
}

static bool prepare_stream(content_streams *self, const method_choice *choice, content_kind kind,
                           block_recipe *recipe, failure *why)
{
    *recipe = (block_recipe){.choice = choice, .block_size = solid_block_size(choice)};
    if (is_automatic(choice)) {
        const content_kind coded_as = kind == KIND_INCOMPRESSIBLE ? KIND_COMPRESSED : kind;
        method_plan *plan = &self->plans[coded_as];
        kind_default wanted = self->defaults[coded_as];
        if (choice->candidates->has_block_size)
            wanted.block_size = choice->candidates->block_size;
        if (plan->count == 0 && !plan_first_installed(plan, self->settings, &wanted, why))
            return false;
        *recipe = (block_recipe){.choice = plan->choices, .block_size = wanted.block_size};
    }
    recipe->is_aligned = kind == KIND_ARM64 || kind == KIND_PROGRAM_DATA ||
                         (choice->is_named && codec_is_chain(choice->candidates->codec));
    recipe->likely_incompressible = kind == KIND_INCOMPRESSIBLE;
    if (recipe->likely_incompressible)
        recipe->block_size = min_size(recipe->block_size, STORED_BLOCK);
    return true;
}

block_stream *streams_find(content_streams *self, const method_choice *choice, content_kind kind,
                           failure *why)
{
    choice = choice_general(choice);
    /* Under one named method, programs and text share their blocks. */
    if (choice_only_stores(choice) ||
        (kind != KIND_INCOMPRESSIBLE && choice->is_named && choice->count == 1))
        kind = KIND_GENERAL;
    const size_t rule = (size_t)(choice - self->settings->methods->choices);
    block_stream *stream = &self->streams[rule * CONTENT_KINDS + kind];
    return stream->recipe.choice != NULL || prepare_stream(self, choice, kind, &stream->recipe, why)
               ? stream
               : NULL;
}

bool streams_need(content_streams *self, memory_need *need, failure *why)
{
    const pack_settings *settings = self->settings;
    const uint64_t size = min_u64(settings->total_size, settings->size_to_code);
    *need = (memory_need){.per_thread = 8 * SMALL_TOTAL, .per_slot = SMALL_TOTAL};
    for (size_t i = 0; size > SMALL_TOTAL && i < self->count; i++) {
        const block_stream *stream = streams_find(
            self, &settings->methods->choices[i / CONTENT_KINDS], i % CONTENT_KINDS, why);
        if (stream == NULL)
            return false;
        *need = memory_need_max(*need, block_recipe_need(&stream->recipe, size));
    }
    return true;
}

bool streams_close(content_streams *self, block_cutter *cutter, failure *why)
{
    for (size_t i = 0; i < self->count; i++) {
        if (!cutter_close(cutter, &self->streams[i], why))
            return false;
    }
    return true;
}
