#include "formats/cab/content.h"

/* Installers store equal files once. Up to this much is kept for the next file that needs it, which
 * otherwise takes another pass from the folder's start. */
enum { MAX_WINDOW = 16 << 20 };

/* libarchive reads as far as the longest name could reach, and must not meet a bad block there. */
enum { PLAIN_FILES_AT = CAB_HEADER_SIZE + CAB_FOLDER_SIZE };
enum { PLAIN_HEADER_SIZE = PLAIN_FILES_AT + CAB_FILE_SIZE + 2 * CAB_MAX_TEXT };

static bool make_plain_header(cab_reader *reader, uint16_t method, failure *why)
{
    const cab_folder *folder = reader->blocks.folder;
    uint64_t listed = 0;
    for (size_t i = 0; i < folder->segment_count; i++)
        listed += reader->set->segments.items[folder->first_segment + i].block_count;
    const uint64_t needed = (folder->size + CAB_FULL_BLOCK - 1) / CAB_FULL_BLOCK;
    const uint16_t count =
        (uint16_t)min_u64(min_u64(needed, listed + folder->lacks_end), UINT16_MAX);
    uint8_t header[PLAIN_HEADER_SIZE] = CAB_MAGIC;
    put32(header + CAB_SIZE_AT, UINT32_MAX);
    put32(header + CAB_FILES_AT, PLAIN_FILES_AT);
    put16(put16(put16(header + CAB_VERSION_AT, CAB_VERSION), 1), 1);
    put16(put16(put32(header + CAB_HEADER_SIZE, PLAIN_HEADER_SIZE), count), method);
    put32(header + PLAIN_FILES_AT, (uint32_t)count * CAB_FULL_BLOCK);
    put8(header + PLAIN_FILES_AT + CAB_FILE_SIZE, 'x');
    reader->plain_blocks_left = count;
    reader->plain_header.size = 0;
    return buffer_append(&reader->plain_header, header, sizeof header, why);
}

static bool supply(plain_archive *self, span *bytes, failure *why)
{
    cab_reader *reader = (cab_reader *)self;
    *bytes = span_of_buffer(&reader->plain_header);
    reader->plain_header.size = 0;
    if (bytes->size > 0 || reader->plain_blocks_left == 0)
        return true;
    if (!cab_blocks_next(&reader->blocks, why))
        return false;
    *bytes = span_of_buffer(&reader->blocks.block);
    return --reader->plain_blocks_left == 0 ||
           get16(bytes->data + CAB_RAW_SIZE_AT) == CAB_FULL_BLOCK ||
           fail(why, FAILURE_UNSUPPORTED,
                "it is compressed in blocks of less than 32 KiB, which pleat cannot decompress");
}

static void close_run(cab_reader *reader)
{
    if (reader->run != NULL)
        reader->library->close(reader->run);
    reader->run = NULL;
}

static bool open_run(cab_reader *reader, const cab_folder *folder, failure *why)
{
    const cab_set *set = reader->set;
    const uint16_t method = set->segments.items[folder->first_segment].method;
    const unsigned kind = method & CAB_METHOD_MASK;
    if (folder->lacks_start)
        return folder == set->folders.items && set->no_previous.kind != FAILURE_NONE
                   ? fail_as(why, &set->no_previous)
                   : fail(why, FAILURE_DAMAGED, "damaged: its data begins in no cabinet");
    if (kind == CAB_STORED)
        return true;
    if (kind != CAB_MSZIP && kind != CAB_LZX)
        return fail(why, FAILURE_UNSUPPORTED, "it is compressed with %s, which pleat lacks",
                    kind == CAB_QUANTUM ? "Quantum" : "an unknown method");
    reader->plain.supply = supply;
    return make_plain_header(reader, method, why) &&
           (reader->library = reader->find(why)) != NULL &&
           (reader->run = reader->library->open(FORMAT_CAB, &reader->plain, why)) != NULL;
}

static void start_folder(cab_reader *reader, const cab_folder *folder)
{
    close_run(reader);
    cab_blocks_start(&reader->blocks, reader->set, folder);
    reader->window.size = 0;
    reader->window_offset = 0;
    if (open_run(reader, folder, &reader->obstacle))
        reader->obstacle.kind = FAILURE_NONE;
}

static bool read_stored(cab_blocks *blocks, span *bytes, failure *why)
{
    if (!cab_blocks_next(blocks, why))
        return false;
    *bytes = (span){blocks->block.data + CAB_BLOCK_HEADER_SIZE,
                    blocks->block.size - CAB_BLOCK_HEADER_SIZE};
    return bytes->size == get16(blocks->block.data + CAB_RAW_SIZE_AT) ||
           fail(why, FAILURE_DAMAGED, "damaged: a stored block of the cabinet has two sizes");
}

/* Adds to the window, and first empties it unless it has bytes from `wanted_again` on. */
static bool advance(cab_reader *reader, uint64_t wanted_again, failure *why)
{
    buffer *window = &reader->window;
    if (reader->obstacle.kind != FAILURE_NONE)
        return fail_as(why, &reader->obstacle);
    span bytes;
    bool ok = reader->run != NULL ? reader->library->read(reader->run, &bytes, why)
                                  : read_stored(&reader->blocks, &bytes, why);
    if (ok && (wanted_again >= reader->window_offset + window->size || window->size > MAX_WINDOW)) {
        reader->window_offset += window->size;
        window->size = 0;
    }
    ok = ok && buffer_append(window, bytes.data, bytes.size, why);
    if (!ok)
        reader->obstacle = *why;
    return ok;
}

bool cab_read_content(cab_reader *reader, const cab_file *file, sink *to, failure *why)
{
    if (file->size == 0)
        return true;
    if (file->folder == CAB_NO_FOLDER)
        return fail(why, FAILURE_DAMAGED, "damaged: its folder is not in the cabinet");
    const cab_folder *folder = &reader->set->folders.items[file->folder];
    if (reader->blocks.folder != folder || file->offset < reader->window_offset)
        start_folder(reader, folder);
    const bool has_successor =
        file < array_last(&reader->set->files) && file[1].folder == file->folder;
    const uint64_t end = (uint64_t)file->offset + file->size;
    for (uint64_t at = file->offset; at < end;) {
        const uint64_t skipped = at - reader->window_offset;
        if (skipped >= reader->window.size) {
            if (!advance(reader, has_successor ? file[1].offset : UINT64_MAX, why))
                return false;
            continue;
        }
        const size_t size = min_size(reader->window.size - (size_t)skipped, end - at);
        if (!to->write(to, reader->window.data + skipped, size, why))
            return false;
        at += size;
    }
    return true;
}

void cab_reader_free(cab_reader *reader)
{
    close_run(reader);
    cab_blocks_free(&reader->blocks);
    buffer_free(&reader->plain_header);
    buffer_free(&reader->window);
}
