/* PNG (ISO/IEC 15948, 5). The inner file is the image's rows, each still behind its filter: block
 * sorting packs those smaller than it does the pixels. */
#include "plugins/deflate/unwrap/finder.h"

#define SIGNATURE "\x89PNG\r\n\x1A\n"
#define IMAGE_DATA "IDAT"

enum { SIGNATURE_SIZE = 8, TYPE_AT = 4, HEADER_SIZE = 8, CRC_SIZE = 4 };

int recognise_png(pleat_file *file, const uint8_t *head, size_t head_size)
{
    (void)file;
    return begins_with(head, head_size, SIGNATURE);
}

static bool is_image_data(file_view view, size_t at)
{
    return at + HEADER_SIZE <= view.size &&
           begins_with(view.bytes + at + TYPE_AT, HEADER_SIZE - TYPE_AT, IMAGE_DATA);
}

finding find_in_png(finder_state *state, file_view view, size_t at)
{
    if (view.position + at == 0)
        return (finding){.size = SIGNATURE_SIZE};
    if (state->has_found_image || view.size - at < HEADER_SIZE + ZLIB_HEADER_SIZE)
        return (finding){.at = view.size};
    const uint32_t length = load_be32(view.bytes + at);
    if (!is_image_data(view, at) || length < ZLIB_HEADER_SIZE)
        return (finding){.at = at + HEADER_SIZE, .size = (uint64_t)length + CRC_SIZE};
    state->has_found_image = true;
    state->chunk_left = length - ZLIB_HEADER_SIZE;
    return finding_after_zlib_header(view, at + HEADER_SIZE);
}

size_t next_chunk_run(file_view view, chunk_cursor *cursor)
{
    while (cursor->left == 0 && is_image_data(view, cursor->at + CRC_SIZE)) {
        cursor->left = load_be32(view.bytes + cursor->at + CRC_SIZE);
        cursor->at += CRC_SIZE + HEADER_SIZE;
    }
    return cursor->left < view.size - cursor->at ? cursor->left : view.size - cursor->at;
}

size_t take_from_chunks(file_view view, chunk_cursor *cursor, size_t size, uint8_t *to)
{
    size_t taken = 0;
    for (size_t run; taken < size && (run = next_chunk_run(view, cursor)) > 0; taken += run) {
        run = run < size - taken ? run : size - taken;
        if (to != NULL)
            memcpy(to + taken, view.bytes + cursor->at, run);
        cursor->at += run;
        cursor->left -= (uint32_t)run;
    }
    return taken;
}

bool chunks_are_over(file_view view, chunk_cursor cursor)
{
    return view.is_last || (cursor.left == 0 && view.size - cursor.at >= CRC_SIZE + HEADER_SIZE);
}
