/* Opens an archive by walking its local headers. Nothing here is trusted: each entry that it finds
 * still has to pass its CRC. */
#include "formats/base/array.h"
#include "formats/zip/end_record.h"
#include "formats/zip/reader.h"

enum { MAX_FAILED_SEARCHES = 16 };

typedef struct scan {
    volumes *file;
    input in;
    buffer header; /* a copy, because the search for a descriptor moves the window */
    ARRAY(zip_entry) found;
    /* A search for a descriptor that fails has read all the rest. A file of nothing but such
     * headers would take quadratic time, so this many failures are all that are afforded. */
    unsigned searches_left;
} scan;

static bool is_header(uint32_t signature)
{
    return signature == LOCAL_SIGNATURE || signature == CENTRAL_SIGNATURE;
}

/* Moves to the next signature of an entry or a descriptor. At the end of the file it is 0. */
static bool find_signature(input *in, uint32_t *signature, failure *why)
{
    while (input_fill(in, 4, why)) {
        const span bytes = input_at_hand(in);
        if (bytes.size < 4) {
            input_consume(in, bytes.size);
            *signature = 0;
            return true;
        }
        const uint8_t *at = memchr(bytes.data, 'P', bytes.size - 3);
        input_consume(in, at != NULL ? (size_t)(at - bytes.data) : bytes.size - 3);
        if (at == NULL)
            continue;
        *signature = get32(at);
        if (is_header(*signature) || *signature == DESCRIPTOR_SIGNATURE)
            return true;
        input_consume(in, 1);
    }
    return false;
}

static bool is_plausible(span rest, const zip_header *found, const void *context)
{
    (void)context;
    const bool is_plain = found->method == METHOD_STORE && !(found->flags & FLAG_ENCRYPTED);
    return (!is_plain || found->size == found->packed_size) &&
           (rest.size < 4 || is_header(get32(rest.data)));
}

static bool try_descriptor(scan *state, uint64_t payload, uint64_t offset, zip_header *header)
{
    uint8_t bytes[DESCRIPTOR_MAX_SIZE + 4];
    failure ignored;
    const size_t size = min_size(sizeof bytes, state->file->size - offset);
    header->packed_size = offset - payload;
    return source_read(&state->file->source, offset, bytes, size, &ignored) &&
           zip_parse_descriptor((span){bytes, size}, header, is_plausible, NULL) > 0;
}

/* A descriptor gives its own distance from the payload's start. One without a signature ends 12 or
 * 20 bytes before the next header. If there is none, the entry gets a size that the file lacks. */
static bool find_descriptor(scan *state, uint64_t payload, zip_header *header, failure *why)
{
    for (uint32_t signature = 1; signature != 0 && state->searches_left > 0;) {
        if (!find_signature(&state->in, &signature, why))
            return false;
        const uint64_t at = input_position(&state->in);
        if (signature == DESCRIPTOR_SIGNATURE && try_descriptor(state, payload, at, header))
            return true;
        for (uint64_t back = 12; signature != DESCRIPTOR_SIGNATURE && back <= 20; back += 8) {
            if (at >= payload + back && try_descriptor(state, payload, at - back, header))
                return true;
        }
        if (signature == 0)
            state->searches_left--;
        else
            input_consume(&state->in, 1);
    }
    header->packed_size = state->file->size - payload + 1;
    return true;
}

/* Where to look for the next entry. A sound size leads to a signature. After a wrong one the search
 * goes through the payload, unless that is stored and is or may hold an archive itself. */
static uint64_t resume_at(scan *state, uint64_t payload, const zip_entry *member)
{
    const uint64_t end = payload + member->entry.packed_size;
    const bool is_stored_zip = member->entry.method == METHOD_STORE &&
                               zip_has_signature(state->file, payload, LOCAL_SIGNATURE);
    if (end > state->file->size)
        return member->entry.method == METHOD_STORE &&
                       (member->entry.size == 0 || member->entry.size == end - payload)
                   ? state->file->size
                   : payload;
    const bool is_sound = (member->flags & FLAG_DESCRIPTOR) || end + 4 > state->file->size ||
                          is_stored_zip || zip_has_signature(state->file, end, LOCAL_SIGNATURE) ||
                          zip_has_signature(state->file, end, CENTRAL_SIGNATURE);
    return is_sound ? end : payload;
}

static bool read_entry(scan *state, zip_reader *zip, name_decoder *names, failure *why)
{
    const uint64_t offset = input_position(&state->in);
    if (!input_fill(&state->in, LOCAL_SIZE, why))
        return false;
    span bytes = input_at_hand(&state->in);
    if (bytes.size < LOCAL_SIZE || get16(bytes.data + LOCAL_NAME_LENGTH) == 0 ||
        bytes.data[LOCAL_VERSION] > VERSION_LATEST ||
        zip_local_size(bytes.data) > state->file->size - offset) {
        input_consume(&state->in, 1);
        return true;
    }
    state->header.size = 0;
    if (!input_take(&state->in, zip_local_size(bytes.data), &bytes, why) ||
        !buffer_append(&state->header, bytes.data, bytes.size, why))
        return false;

    const uint64_t payload = input_position(&state->in);
    zip_header header;
    zip_parse_local(state->header.data, &header);
    header.offset = offset;
    zip_entry member;
    if (((header.flags & FLAG_DESCRIPTOR) && !find_descriptor(state, payload, &header, why)) ||
        !zip_describe(&member, &header, names, &zip->names, why))
        return false;
    member.limit = state->file->size;
    member.entry.digest = NULL;
    member.has_index = false;
    input_seek(&state->in, resume_at(state, payload, &member));
    return array_push(&state->found, member, why);
}

static bool scan_file(zip_reader *zip, volumes *file, name_decoder *names, failure *why)
{
    *zip = (zip_reader){.file = file, .data_end = file->size};
    scan state = {
        .file = file, .in = {.from = &file->source}, .searches_left = MAX_FAILED_SEARCHES};
    bool ok = true;
    for (uint32_t signature = 1; ok && signature != 0 && !name_decoder_has_seen_enough(names);) {
        ok = find_signature(&state.in, &signature, why);
        if (ok && signature == LOCAL_SIGNATURE)
            ok = read_entry(&state, zip, names, why);
        else if (ok && signature != 0)
            input_consume(&state.in, 1);
    }
    zip->entries = state.found.items;
    zip->count = state.found.count;
    input_free(&state.in);
    buffer_free(&state.header);
    return ok &&
           (zip->count > 0 || fail(why, FAILURE_NOT_ARCHIVE, "there is no ZIP entry to salvage"));
}

bool zip_salvage(zip_reader *zip, volumes *file, name_decoder *names, failure *why)
{
    name_decoder_begin_first_pass(names);
    if (!scan_file(zip, file, names, why))
        return false;
    if (!name_decoder_end_first_pass(names))
        return true;
    zip_close(zip);
    return scan_file(zip, file, names, why);
}

size_t zip_count_reachable(const zip_reader *zip)
{
    size_t count = 0;
    for (size_t i = 0; i < zip->count; i++)
        count += zip_has_signature(zip->file, zip->entries[i].offset, LOCAL_SIGNATURE);
    return count;
}
