#include "archiver/containers/sevenzip/packer.h"

#include "archiver/write/blocks/kind.h"
#include "formats/base/crc32.h"

#include <inttypes.h>
#include <stdlib.h>

/* A file's first chunk decides its kind. */
enum { CHUNK_SIZE = 4 << 20 };

typedef enum folder_kind { FOR_ANYTHING, FOR_X86, FOR_INCOMPRESSIBLE, FOLDER_KINDS } folder_kind;

bool sevenzip_packer_start(sevenzip_packer *self, const pack_settings *settings, output *out,
                           failure *why)
{
    static const uint8_t blank[SEVENZIP_START_SIZE];
    const method_plan *plan = settings->methods;
    *self = (sevenzip_packer){.settings = settings,
                              .output = folder_output_start(out, settings->log),
                              .ledger = {.memory_limit = settings->allowed.memory},
                              .folders = calloc(plan->count * FOLDER_KINDS, sizeof(open_folder))};
    if (self->folders == NULL)
        return fail_memory(why);
    memory_need need = {0};
    for (size_t i = 0; i < plan->count * FOLDER_KINDS; i++) {
        folder_method how;
        if (!folder_method_of(&plan->choices[i / FOLDER_KINDS], settings, &how, why))
            return false;
        if (i % FOLDER_KINDS == FOR_X86 && folder_method_sorts_content(&how))
            folder_method_add_x86(&how, settings->codecs);
        open_folder *folder = &self->folders[self->folder_count++];
        open_folder_start(folder, &self->ledger, &how, i % FOLDER_KINDS == FOR_INCOMPRESSIBLE);
        need =
            memory_need_max(need, block_recipe_need(&folder->stream.recipe, settings->total_size));
    }
    return output_write(out, blank, sizeof blank, why) &&
           cutter_start(&self->ledger.cutter, &self->output.receiver, 0, settings->allowed, need,
                        why);
}

bool sevenzip_packer_encrypt(sevenzip_packer *self, span secret, failure *why)
{
    const sevenzip_key_recipe recipe = {.cost = SEVENZIP_USUAL_COST};
    if ((self->ledger.tag & BLOCK_IS_ENCRYPTED) != 0)
        return true;
    self->ledger.tag |= BLOCK_IS_ENCRYPTED;
    return cutter_drain(&self->ledger.cutter, why) &&
           sevenzip_derive_key(&recipe, secret, &self->output.key, why) &&
           folder_output_encrypt_earlier(&self->output, SEVENZIP_START_SIZE, why);
}

/* ARM64 programs get no filter unasked, because libarchive before 3.7 could not read them. */
static open_folder *folder_for(sevenzip_packer *self, const char *name, span head)
{
    const method_plan *plan = self->settings->methods;
    open_folder *folders =
        &self->folders[(size_t)(method_plan_choose(plan, name) - plan->choices) * FOLDER_KINDS];
    if (!folder_method_sorts_content(&folders[FOR_ANYTHING].how))
        return folders;
    const content_kind machine = kind_of_head(head);
    const content_kind kind = kind_of_data(head, machine);
    /* A long program may well begin with more than a chunk of tables. */
    if (kind_is_x86(kind) || (kind_is_x86(machine) && head.size == CHUNK_SIZE))
        return &folders[FOR_X86];
    return &folders[kind == KIND_INCOMPRESSIBLE ? FOR_INCOMPRESSIBLE : FOR_ANYTHING];
}

static bool read_chunk(sevenzip_packer *self, entry_content content, uint64_t done, uint64_t size,
                       span *chunk, failure *outcome)
{
    *chunk = (span){self->chunk.data, min_size(CHUNK_SIZE, size - done)};
    if (source_read(content.from, content.offset + done, self->chunk.data, chunk->size, outcome))
        return true;
    if (outcome->kind == FAILURE_TRUNCATED)
        failure_set(outcome, FAILURE_CHANGED,
                    "the file changed (it shrank) while it was being packed");
    if (done == 0)
        return fail(outcome, outcome->kind, "left out: %s", outcome->text);
    return fail(outcome, outcome->kind, "%s; the archive has only its first %" PRIu64 " bytes",
                outcome->text, done);
}

bool sevenzip_packer_add(sevenzip_packer *self, entry described, entry_content content,
                         failure *outcome, failure *why)
{
    if (described.size == 0)
        return array_push(&self->ledger.entries, described, why);
    span chunk;
    if (!buffer_reserve(&self->chunk, min_size(CHUNK_SIZE, described.size), why))
        return false;
    if (!read_chunk(self, content, 0, described.size, &chunk, outcome))
        return true;
    open_folder *folder = folder_for(self, described.name, chunk);
    if (!open_folder_begin_file(folder, described.size, why))
        return false;
    uint64_t done = 0;
    described.crc32 = 0;
    do {
        described.crc32 = crc32_update(described.crc32, chunk.data, chunk.size);
        done += chunk.size;
        if (!open_folder_write(folder, chunk, why))
            return false;
    } while (done < described.size &&
             read_chunk(self, content, done, described.size, &chunk, outcome));
    const bool is_cut_short = done < described.size;
    described.size = done;
    return open_folder_end_file(folder, &described, why) &&
           (!is_cut_short || open_folder_close(folder, why));
}

/* The fullest first, so that the cores end at about the same time. */
static bool close_folders(sevenzip_packer *self, failure *why)
{
    for (;;) {
        open_folder *fullest = self->folders;
        for (open_folder *at = self->folders; at < self->folders + self->folder_count; at++) {
            if (at->size > fullest->size)
                fullest = at;
        }
        if (fullest->size == 0)
            return cutter_drain(&self->ledger.cutter, why);
        if (!open_folder_close(fullest, why))
            return false;
    }
}

static bool compose_header(sevenzip_packer *self, buffer *header, failure *why)
{
    sevenzip_chain *folders = self->output.folders.items;
    const closed_folder *notes = self->ledger.closed.items;
    const sevenzip_layout layout = {folders, self->ledger.closed.count, self->ledger.entries.items,
                                    self->ledger.entries.count};
    for (size_t i = 0; i < layout.folder_count; i++) {
        folders[i].file_count = notes[i].file_count;
        if (notes[i].has_filter)
            folders[i].steps[folders[i].step_count++] = notes[i].filter;
    }
    return sevenzip_compose_header(header, &layout, why);
}

/* Packs the header like a file, under the default method, and replaces it with a pointer to it. */
static bool encode_header(sevenzip_packer *self, buffer *header, failure *why)
{
    open_folder *folder = &self->folders[self->folder_count - FOLDER_KINDS + FOR_ANYTHING];
    const uint64_t offset = self->output.out->position - SEVENZIP_START_SIZE;
    const uint32_t crc32 = crc32_update(0, header->data, header->size);
    folder->how.filter = NULL;
    self->ledger.tag |= BLOCK_IS_HEADER;
    self->output.folders.count = 0;
    if (!open_folder_begin_file(folder, header->size, why) ||
        !open_folder_write(folder, span_of_buffer(header), why) || !close_folders(self, why))
        return false;
    header->size = 0;
    return sevenzip_compose_encoded_header(header, self->output.folders.items, offset, crc32, why);
}

static bool write_headers(output *out, span header, failure *why)
{
    uint8_t start[SEVENZIP_START_SIZE];
    sevenzip_compose_start(start, out->position - sizeof start, header);
    return output_write(out, header.data, header.size, why) &&
           output_patch(out, 0, start, sizeof start, why);
}

bool sevenzip_packer_finish(sevenzip_packer *self, failure *why)
{
    buffer header = {0};
    const bool ok = buffer_reserve(&header, 1, why) && close_folders(self, why) &&
                    compose_header(self, &header, why) &&
                    (header.size == 0 || encode_header(self, &header, why)) &&
                    write_headers(self->output.out, span_of_buffer(&header), why);
    buffer_free(&header);
    return ok;
}

void sevenzip_packer_free(sevenzip_packer *self)
{
    cutter_free(&self->ledger.cutter);
    for (size_t i = 0; i < self->folder_count; i++)
        open_folder_free(&self->folders[i]);
    free(self->folders);
    folder_output_free(&self->output);
    array_free(&self->ledger.closed);
    array_free(&self->ledger.entries);
    buffer_free(&self->chunk);
}
