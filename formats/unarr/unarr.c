/* The decompressors of RAR 2 and 3, which libunarr has, solid archives included.
 *
 * The library reads only a file or memory. So the plain archive is a range of address space that is
 * filled just ahead of the library's position and given back behind it, which bounds the memory and
 * keeps decrypted data off the disk. */
#include "formats/rar/decompressor.h"
#include "formats/unarr/quiet.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unarr.h>

/* One call may decompress a whole window of 4 MiB for a filter, from data that has not shrunk. */
enum { LOOK_AHEAD = 16 << 20, RELEASE_STEP = 1 << 20, CHUNK_SIZE = 64 << 10 };

struct rar_run {
    uint8_t *plain;
    size_t plain_size;
    size_t filled;
    size_t released;
    ar_stream *stream;
    ar_archive *archive;
    uint8_t chunk[CHUNK_SIZE];
};

static bool fail_data(failure *why)
{
    return fail(why, FAILURE_DAMAGED, "damaged: the data does not decompress, or fails its CRC-32");
}

/* `start` is where the file's packed data begins in the plain archive. */
static bool slide(rar_run *run, const rar_plain_file *file, size_t start, failure *why)
{
    const size_t position = (size_t)ar_tell(run->stream);
    for (; position > run->released && position - run->released >= 2 * (size_t)RELEASE_STEP;
         run->released += RELEASE_STEP)
        madvise(run->plain + run->released, RELEASE_STEP, MADV_DONTNEED);
    const size_t from = run->filled;
    const size_t end = (size_t)min_u64(start + file->packed_size, (uint64_t)position + LOOK_AHEAD);
    if (end <= from)
        return true;
    run->filled = end;
    return source_read(file->packed, from - start, run->plain + from, end - from, why);
}

static bool decompress(rar_run *run, const rar_plain_file *file, sink *to, failure *why)
{
    memcpy(run->plain + run->filled, file->header.data, file->header.size);
    run->filled += file->header.size;
    const size_t start = run->filled;
    if (run->archive == NULL && (run->archive = ar_open_rar_archive(run->stream)) == NULL)
        return fail_memory(why);
    if (!ar_parse_entry(run->archive))
        return fail_data(why);
    for (uint64_t left = file->size; left > 0;) {
        const size_t size = min_size(CHUNK_SIZE, left);
        if (!slide(run, file, start, why))
            return false;
        unarr_hush(true);
        const bool is_sound = ar_entry_uncompress(run->archive, run->chunk, size);
        unarr_hush(false);
        if (!(is_sound || fail_data(why)) || !to->write(to, run->chunk, size, why))
            return false;
        left -= size;
    }
    run->filled = start + (size_t)file->packed_size;
    return true;
}

static void close_run(rar_run *run)
{
    ar_close_archive(run->archive);
    ar_close(run->stream);
    if (run->plain != MAP_FAILED)
        munmap(run->plain, run->plain_size);
    free(run);
}

static rar_run *open_run(uint64_t plain_size, failure *why)
{
    rar_run *run = plain_size <= PTRDIFF_MAX ? calloc(1, sizeof *run) : NULL;
    if (run != NULL) {
        run->plain_size = (size_t)plain_size;
        run->plain = mmap(NULL, run->plain_size, PROT_READ | PROT_WRITE,
                          MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (run->plain != MAP_FAILED &&
            (run->stream = ar_open_memory(run->plain, run->plain_size)) != NULL)
            return run;
        close_run(run);
    }
    (void)fail_memory(why);
    return NULL;
}

__attribute__((visibility("default")))
const rar_decompressor pleat_rar_decompressor = {open_run, decompress, close_run};
