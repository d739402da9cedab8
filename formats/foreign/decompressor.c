#include "formats/foreign/decompressor.h"

#include <archive.h>
#include <errno.h>
#include <stdlib.h>

struct foreign_run {
    struct archive *archive;
    plain_archive *from;
    failure supply_failure;
};

static la_ssize_t supply(struct archive *archive, void *context, const void **block)
{
    (void)archive;
    foreign_run *run = context;
    span bytes;
    if (!run->from->supply(run->from, &bytes, &run->supply_failure))
        return ARCHIVE_FATAL;
    *block = bytes.data;
    return (la_ssize_t)bytes.size;
}

/* libarchive's own words would be about the archive that was made up. */
static bool explain(const foreign_run *run, failure *why)
{
    if (run->supply_failure.kind != FAILURE_NONE)
        return fail_as(why, &run->supply_failure);
    if (run->archive == NULL || archive_errno(run->archive) == ENOMEM)
        return fail_memory(why);
    return fail(why, FAILURE_DAMAGED, "damaged: the data does not decompress");
}

static void close_run(foreign_run *run)
{
    archive_read_free(run->archive);
    free(run);
}

static foreign_run *open_run(file_format kind, plain_archive *from, failure *why)
{
    foreign_run *run = NEW(foreign_run, why);
    if (run == NULL)
        return NULL;
    run->from = from;
    run->archive = archive_read_new();
    int (*const support)(struct archive *) =
        kind == FORMAT_CAB ? archive_read_support_format_cab : archive_read_support_format_lha;
    struct archive_entry *unused;
    if (run->archive != NULL && support(run->archive) == ARCHIVE_OK &&
        archive_read_open(run->archive, run, NULL, supply, NULL) == ARCHIVE_OK &&
        archive_read_next_header(run->archive, &unused) == ARCHIVE_OK)
        return run;
    explain(run, why);
    close_run(run);
    return NULL;
}

static bool read_bytes(foreign_run *run, span *bytes, failure *why)
{
    const void *block = NULL;
    size_t size = 0;
    for (la_int64_t offset; size == 0;) {
        if (archive_read_data_block(run->archive, &block, &size, &offset) != ARCHIVE_OK)
            return explain(run, why);
    }
    *bytes = (span){block, size};
    return true;
}

__attribute__((visibility("default")))
const foreign_decompressor pleat_foreign_decompressor = {open_run, read_bytes, close_run};
