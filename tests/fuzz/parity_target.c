/* libFuzzer target for the reader of parity. A group is larger than a fuzzer's inputs, so the input
 * is a recipe: a body's size and percentage, and then edits to the file that those give. An edit
 * may give its record a fitting hash, as a hostile writer would.
 *
 * Where nothing was forged and nothing is called lost, the result must be the original. */
#include "formats/base/crc32.h"
#include "formats/base/memory_io.h"
#include "formats/parity/decoder.h"
#include "formats/parity/encoder.h"
#include "formats/parity/search.h"
#include "tests/fuzz/target.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

extern const erasure_module pleat_erasure_module;

enum { RECIPE_SIZE = 5, EDIT_SIZE = 6, TAIL_SIZE = 300 };
typedef enum edit_kind { EDIT_OVERWRITE, EDIT_CUT, EDIT_FORGE, EDIT_KINDS } edit_kind;

/* Keeps an overlay's patches in memory. */
typedef struct patch_memory {
    storage storage;
    buffer bytes;
} patch_memory;

static bool read_patch(source *base, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                       failure *why)
{
    span_source bytes = span_source_of(span_of_buffer(&((patch_memory *)base)->bytes));
    return bytes.source.read(&bytes.source, offset, to, size, got, why);
}

static bool write_patch(storage *base, uint64_t offset, span patch, failure *why)
{
    buffer *bytes = &((patch_memory *)base)->bytes;
    const size_t size = max_u64(bytes->size, offset + patch.size);
    if (!buffer_reserve(bytes, size - bytes->size, why))
        return false;
    bytes->size = size;
    memcpy(bytes->data + offset, patch.data, patch.size);
    return true;
}

static parity_group make_file(const uint8_t recipe[RECIPE_SIZE], buffer *file)
{
    const size_t start = get16(recipe) % (2 * SHARD_SIZE);
    const size_t body_end = start + TAIL_SIZE + get16(recipe + 2);
    const parity_group group =
        parity_plan(&(archive_id){{1}}, start, body_end, TAIL_SIZE, 1 + recipe[4] % 100U);
    failure why;
    output out = {.fd = memfd_create("file", 0), .seekable = true};
    volumes written = volumes_of(out.fd, 0, group.end);
    require(buffer_reserve(file, group.end, &why));
    file->size = group.end;
    for (size_t i = 0; i < body_end; i++)
        file->data[i] = (uint8_t)(i % 239);
    require(
        output_write(&out, file->data, body_end, &why) &&
        parity_write(&group, &pleat_erasure_module, (span){file->data, TAIL_SIZE}, &out, &why) &&
        output_write(&out, file->data, TAIL_SIZE, &why) && output_flush(&out, &why) &&
        source_read(&written.source, 0, file->data, file->size, &why));
    output_free(&out);
    close(out.fd);
    return group;
}

static void forge(buffer *file, const parity_group *group, const uint8_t edit[EDIT_SIZE])
{
    const unsigned row = edit[1] % group->rows;
    uint8_t *record = file->data + parity_record_offset(group, row, 0);
    const span payload = {record + RECORD_HEADER_SIZE,
                          parity_record_size(group, row) - RECORD_HEADER_SIZE};
    record_header header;
    if (!record_parse_header(record, &header))
        return;
    record[RECORD_HEADER_SIZE + get16(edit + 2) % payload.size] = edit[4];
    header.number += edit[5];
    record_set_hash(&header, payload);
    record_put_header(record, &header);
}

/* Returns whether anything was forged. */
static bool apply_edits(buffer *file, const parity_group *group, span edits)
{
    bool has_forged = false;
    for (span edit; take_span(&edits, EDIT_SIZE, &edit);) {
        const size_t at = group->start + (get32(edit.data) >> 8) % (group->end - group->start);
        const edit_kind kind = edit.data[0] % EDIT_KINDS;
        if (kind == EDIT_OVERWRITE)
            memset(file->data + at, 0xFF, min_size(get16(edit.data + 4), group->end - at));
        else if (kind == EDIT_CUT)
            file->size = min_size(file->size, at);
        else
            forge(file, group, edit.data);
        has_forged |= kind == EDIT_FORGE;
    }
    return has_forged;
}

static void mend(const buffer *damaged, const buffer *original, bool has_forged)
{
    span_source bytes = span_source_of(span_of_buffer(damaged));
    patch_memory patches = {.storage = {{read_patch}, write_patch}};
    overlay mended = overlay_start(&bytes.source, damaged->size, &patches.storage);
    parity_group_list groups = {0};
    buffer result = {0};
    mend_counts counts = {0};
    failure why;
    require(parity_find_groups(&bytes.source, damaged->size, &groups, &why));
    FOR_EACH (each, &groups)
        require(parity_mend_group(each, &pleat_erasure_module, &mended, &counts, &why));
    require(buffer_reserve(&result, mended.size, &why) &&
            source_read(&mended.source, 0, result.data, mended.size, &why));
    require(
        has_forged || groups.count == 0 || counts.lost > 0 ||
        (mended.size == original->size && memcmp(result.data, original->data, mended.size) == 0));
    buffer_free(&result);
    array_free(&groups);
    overlay_free(&mended);
    buffer_free(&patches.bytes);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    crc32_setup(0);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < RECIPE_SIZE)
        return 0;
    buffer original = {0};
    buffer damaged = {0};
    const parity_group group = make_file(data, &original);
    require(buffer_append(&damaged, original.data, original.size, &(failure){0}));
    const bool has_forged =
        apply_edits(&damaged, &group, (span){data + RECIPE_SIZE, size - RECIPE_SIZE});
    mend(&damaged, &original, has_forged);
    buffer_free(&original);
    buffer_free(&damaged);
    return 0;
}
