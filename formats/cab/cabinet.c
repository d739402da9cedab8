#include "formats/cab/cabinet.h"

bool cab_is_header(span bytes)
{
    const uint8_t *at = bytes.data;
    return bytes.size >= CAB_HEADER_SIZE && span_has_at(bytes, 0, CAB_MAGIC) &&
           get32(at + CAB_SIZE_AT - sizeof(uint32_t)) == 0 &&
           get32(at + CAB_SIZE_AT + sizeof(uint32_t)) == 0 &&
           get32(at + CAB_FILES_AT + sizeof(uint32_t)) == 0 &&
           get16(at + CAB_VERSION_AT) == CAB_VERSION;
}

/* Returns NULL on failure. */
static const char *take_text(input *in, arena *pool, failure *why)
{
    if (!input_fill(in, CAB_MAX_TEXT + 1, why))
        return NULL;
    span bytes = input_at_hand(in);
    const size_t length = strnlen((const char *)bytes.data, bytes.size);
    if (length > CAB_MAX_TEXT) {
        failure_set(why, FAILURE_DAMAGED, "damaged: a name in the cabinet has no end");
        return NULL;
    }
    return input_take(in, length + 1, &bytes, why)
               ? arena_text(pool, (const char *)bytes.data, length, why)
               : NULL;
}

/* The name of its disk follows that of the cabinet. */
static bool read_neighbour(input *in, const char **name, arena *pool, failure *why)
{
    *name = take_text(in, pool, why);
    return *name != NULL && take_text(in, pool, why) != NULL;
}

static bool read_segments(cabinet *cab, input *in, const uint8_t *header, arena *pool, failure *why)
{
    const uint64_t start = input_position(in) - CAB_HEADER_SIZE;
    const uint16_t flags = get16(header + CAB_FLAGS_AT);
    span bytes;
    size_t folder_reserve = 0;
    uint8_t block_reserve = 0;
    if (flags & CAB_HAS_RESERVES) {
        if (!input_take(in, CAB_RESERVES_SIZE, &bytes, why))
            return false;
        folder_reserve = bytes.data[CAB_FOLDER_RESERVE_AT];
        block_reserve = bytes.data[CAB_BLOCK_RESERVE_AT];
        input_seek(in, input_position(in) + get16(bytes.data));
    }
    if ((flags & CAB_HAS_PREVIOUS && !read_neighbour(in, &cab->previous, pool, why)) ||
        (flags & CAB_HAS_NEXT && !read_neighbour(in, &cab->next, pool, why)))
        return false;
    for (size_t i = get16(header + CAB_FOLDER_COUNT_AT); i > 0; i--) {
        if (!input_take(in, CAB_FOLDER_SIZE + folder_reserve, &bytes, why))
            return false;
        const cab_segment segment = {in->from, start + get32(bytes.data),
                                     get16(bytes.data + CAB_BLOCK_COUNT_AT),
                                     get16(bytes.data + CAB_METHOD_AT), block_reserve};
        if (!array_push(&cab->segments, segment, why))
            return false;
    }
    return true;
}

static bool read_file(cabinet *cab, input *in, arena *pool, failure *why)
{
    span bytes;
    if (!input_take(in, CAB_FILE_SIZE, &bytes, why))
        return false;
    const uint16_t stored = get16(bytes.data + CAB_FOLDER_AT);
    const bool is_both = stored == CAB_FROM_PREVIOUS_TO_NEXT;
    cab_file file = {.size = get32(bytes.data),
                     .offset = get32(bytes.data + CAB_OFFSET_AT),
                     .dos_time = (uint32_t)get16(bytes.data + CAB_DATE_AT) << 16 |
                                 get16(bytes.data + CAB_TIME_AT),
                     .attributes = get16(bytes.data + CAB_ATTRIBUTES_AT),
                     .is_from_previous = is_both || stored == CAB_FROM_PREVIOUS,
                     .is_to_next = is_both || stored == CAB_TO_NEXT};
    const size_t count = cab->segments.count;
    const size_t folder = file.is_from_previous ? 0 : file.is_to_next ? count - 1 : stored;
    file.folder = folder < count ? (uint32_t)folder : CAB_NO_FOLDER;
    const char *name = take_text(in, pool, why);
    if (name == NULL)
        return false;
    file.name = span_of_text(name);
    return array_push(&cab->files, file, why);
}

bool cabinet_read(cabinet *cab, source *file, uint64_t start, arena *pool, failure *why)
{
    *cab = (cabinet){0};
    uint8_t header[CAB_HEADER_SIZE];
    if (!source_read(file, start, header, sizeof header, why))
        return false;
    if (!span_has_at((span){header, sizeof header}, 0, CAB_MAGIC))
        return fail(why, FAILURE_NOT_ARCHIVE, "not a cabinet");
    cab->set_id = get16(header + CAB_SET_ID_AT);
    cab->number = get16(header + CAB_NUMBER_AT);
    input in = {.from = file};
    input_seek(&in, start + CAB_HEADER_SIZE);
    bool ok = read_segments(cab, &in, header, pool, why);
    input_seek(&in, start + get32(header + CAB_FILES_AT));
    for (size_t i = get16(header + CAB_FILE_COUNT_AT); ok && i > 0; i--)
        ok = read_file(cab, &in, pool, why);
    cab->end = max_u64(start + get32(header + CAB_SIZE_AT), input_position(&in));
    input_free(&in);
    return ok;
}

void cabinet_free(cabinet *cab)
{
    array_free(&cab->segments);
    array_free(&cab->files);
}
