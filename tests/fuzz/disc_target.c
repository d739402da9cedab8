/* libFuzzer target for ISO 9660: the sessions, every tree, their merging, and each file's content.
 * Sectors are mostly zeros, so the input has only the first quarter of each, from sector 16 on. */
#include "archiver/containers/disc/sides.h"
#include "formats/base/crc32.h"
#include "formats/base/memory_io.h"
#include "tests/fuzz/silent_report.h"
#include "tests/fuzz/target.h"

enum { GIVEN_PER_SECTOR = ISO_SECTOR_SIZE / 4, MAX_OUTPUT = 1 << 20 };

/* The plugin has a target of its own. With this, a block's checksum is easy to hit. */
static bool inflate_to_zeros(inflater *self, span coded, uint8_t *raw, size_t raw_size,
                             failure *why)
{
    (void)self, (void)coded, (void)why;
    memset(raw, 0, raw_size);
    return true;
}

static void check_file(const disc_image *image, const disc_file *file)
{
    const entry *described = &file->entry;
    require(described->name_length > 0 && described->name[described->name_length] == '\0');
    if (described->type == ENTRY_SYMLINK)
        require(strlen(described->link_target) == described->size);
    if (described->type != ENTRY_FILE || described->size > MAX_OUTPUT)
        return;
    crc32_sink content = crc32_sink_to(&null_sink);
    inflater decoder = {inflate_to_zeros};
    failure why = {0};
    require(iso_content_pour(image->bytes, &file->content, described->size, &decoder, &content.sink,
                             &why)
                ? content.size == described->size
                : why.kind != FAILURE_NONE);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    crc32_setup(0);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const size_t sectors = (size + GIVEN_PER_SECTOR - 1) / GIVEN_PER_SECTOR;
    const size_t image_size = ISO_SYSTEM_AREA + sectors * ISO_SECTOR_SIZE;
    uint8_t *bytes = calloc(1, image_size);
    require(bytes != NULL);
    for (size_t i = 0; i < sectors; i++)
        memcpy(bytes + ISO_SYSTEM_AREA + i * ISO_SECTOR_SIZE, data + i * GIVEN_PER_SECTOR,
               min_size(GIVEN_PER_SECTOR, size - i * GIVEN_PER_SECTOR));
    span_source file = span_source_of((span){bytes, image_size});
    disc_image image = {.bytes = &file.source, .size = image_size};
    catalog all = {0};
    report log = silent_report();
    failure why;
    if (disc_read_sides(&all, &image, true, &log, &why)) {
        FOR_EACH (each, &all.files)
            check_file(&image, each);
    }
    array_free(&all.files);
    arena_free(&image.pool);
    free(bytes);
    return 0;
}
