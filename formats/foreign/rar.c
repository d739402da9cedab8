/* libarchive's decompressors: that of RAR 5, and that of RAR 3 for a file that is not solid. */
#include "formats/rar/decompressor.h"

#include <archive.h>
#include <errno.h>
#include <stdlib.h>

enum { CHUNK_SIZE = 256 << 10 };

typedef enum supply_stage { SUPPLY_HEADER, SUPPLY_DATA, SUPPLY_NOTHING } supply_stage;

struct rar_run {
    struct archive *archive;
    bool is_rar5;
    bool is_open;
    const rar_plain_file *file;
    supply_stage stage;
    uint64_t offset; /* in the packed data */
    failure read_failure;
    uint8_t chunk[]; /* of CHUNK_SIZE */
};

/* libarchive looks a few bytes beyond a file's data, before the next file is known. So each file is
 * followed by this header, of an unknown type that may be skipped. */
static const uint8_t filler[] = {0xDD, 0xEC, 0xB1, 0x55, 0x08, 0xFF, 0x80,
                                 0x80, 0x00, 0x84, 0x80, 0x80, 0x00};

static la_ssize_t supply(struct archive *archive, void *context, const void **block)
{
    (void)archive;
    rar_run *run = context;
    if (run->stage == SUPPLY_NOTHING)
        return 0;
    if (run->stage == SUPPLY_HEADER) {
        run->stage = SUPPLY_DATA;
        *block = memcpy(run->chunk, run->file->header.data, run->file->header.size);
        return (la_ssize_t)run->file->header.size;
    }
    const size_t size = min_size(CHUNK_SIZE, run->file->packed_size - run->offset);
    if (size == 0) {
        run->stage = SUPPLY_NOTHING;
        *block = filler;
        return sizeof filler;
    }
    if (!source_read(run->file->packed, run->offset, run->chunk, size, &run->read_failure))
        return ARCHIVE_FATAL;
    run->offset += size;
    *block = run->chunk;
    return (la_ssize_t)size;
}

static bool explain(const rar_run *run, failure *why)
{
    if (run->read_failure.kind != FAILURE_NONE)
        return fail_as(why, &run->read_failure);
    if (archive_errno(run->archive) == ENOMEM)
        return fail_memory(why);
    const char *text = archive_error_string(run->archive);
    return fail(why, FAILURE_DAMAGED, "damaged: the data does not decompress%s%s",
                text != NULL ? ": " : "", text != NULL ? text : "");
}

static bool begin_file(rar_run *run, const rar_plain_file *file)
{
    run->file = file;
    run->stage = SUPPLY_HEADER;
    run->offset = 0;
    int (*const support)(struct archive *) =
        run->is_rar5 ? archive_read_support_format_rar5 : archive_read_support_format_rar;
    if (!run->is_open && (support(run->archive) != ARCHIVE_OK ||
                          archive_read_open(run->archive, run, NULL, supply, NULL) != ARCHIVE_OK))
        return false;
    run->is_open = true;
    struct archive_entry *unused;
    return archive_read_next_header(run->archive, &unused) == ARCHIVE_OK;
}

static bool decompress(rar_run *run, const rar_plain_file *file, sink *to, failure *why)
{
    if (!begin_file(run, file))
        return explain(run, why);
    for (uint64_t left = file->size;;) {
        const void *block = NULL;
        size_t size = 0;
        la_int64_t offset = 0;
        const int status = archive_read_data_block(run->archive, &block, &size, &offset);
        /* If RAR 5's last step yields no data, libarchive takes the filler for another block. It
         * then fails without consuming any of it, and can go on with the next file. */
        if (status != ARCHIVE_OK && left == 0)
            return (run->is_rar5 ? run->stage == SUPPLY_NOTHING : status == ARCHIVE_EOF) ||
                   explain(run, why);
        if (status != ARCHIVE_OK || size > left)
            return explain(run, why);
        if (size > 0 && !to->write(to, block, size, why))
            return false;
        left -= size;
    }
}

static void close_run(rar_run *run)
{
    archive_read_free(run->archive);
    free(run);
}

/* The chunk is not cleared, since an archive may need a run for each of its many small files. */
static rar_run *open_run(bool is_rar5, failure *why)
{
    rar_run *run = malloc(sizeof *run + CHUNK_SIZE);
    if (run != NULL) {
        *run = (rar_run){.archive = archive_read_new(), .is_rar5 = is_rar5};
        if (run->archive != NULL)
            return run;
    }
    free(run);
    (void)fail_memory(why);
    return NULL;
}

static rar_run *open_rar5(uint64_t plain_size, failure *why)
{
    (void)plain_size;
    return open_run(true, why);
}

static rar_run *open_rar3(uint64_t plain_size, failure *why)
{
    (void)plain_size;
    return open_run(false, why);
}

__attribute__((visibility("default")))
const rar_decompressor pleat_rar_decompressor = {open_rar5, decompress, close_run};

__attribute__((visibility("default")))
const rar_decompressor pleat_quick_rar_decompressor = {open_rar3, decompress, close_run};
