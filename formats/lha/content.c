#include "formats/lha/content.h"

#include "formats/lha/crc16.h"

static const struct lha_method {
    const char *name;
    const char *shown_as; /* to the decompressor; NULL if the data is stored */
} methods[] = {
    {"-lh0-", NULL},    {"-lz4-", NULL},    {"-pm0-", NULL},
    {"-lh4-", "-lh5-"}, /* the same codes, with a smaller window */
    {"-lh5-", "-lh5-"}, {"-lh6-", "-lh6-"}, {"-lh7-", "-lh7-"},
};

/* An extended header has a size and a kind before its data. */
enum { EXTENSION_SIZE = 3, LARGE_SIZES_SIZE = EXTENSION_SIZE + 2 * sizeof(uint64_t) };
enum { NAME_SIZE = EXTENSION_SIZE + 1, HEADER_CRC_SIZE = EXTENSION_SIZE + sizeof(uint16_t) };
enum {
    PLAIN_HEADER_SIZE =
        LHA_LEVEL2_CHAIN_AT + LARGE_SIZES_SIZE + NAME_SIZE + HEADER_CRC_SIZE + sizeof(uint16_t)
};

typedef struct packed_file {
    plain_archive plain;
    input *in;
    uint64_t left; /* of the packed data */
    bool is_header_due;
    uint8_t header[PLAIN_HEADER_SIZE];
} packed_file;

/* Of level 2, which alone can hold any size. */
static void make_plain_header(packed_file *file, const lha_header *header, const char *method)
{
    uint8_t *at = put_bytes(put16(file->header, PLAIN_HEADER_SIZE), method, LHA_METHOD_SIZE);
    at = put32(put32(put32(at, (uint32_t)header->packed_size), (uint32_t)header->size), 0);
    at = put8(put16(put8(put8(at, LHA_USUAL_ATTRIBUTES), 2), header->crc16), LHA_HOST_UNIX);
    at = put8(put16(at, LARGE_SIZES_SIZE), LHA_LARGE_SIZES);
    at = put64(put64(at, header->packed_size), header->size);
    at = put8(put8(put16(at, NAME_SIZE), LHA_NAME), 'x');
    at = put8(put16(at, HEADER_CRC_SIZE), LHA_HEADER_CRC);
    put16(at, lha_crc16(0, (span){file->header, PLAIN_HEADER_SIZE}));
    file->is_header_due = true;
}

static bool supply(plain_archive *self, span *bytes, failure *why)
{
    packed_file *file = (packed_file *)self;
    if (file->is_header_due) {
        file->is_header_due = false;
        *bytes = (span){file->header, PLAIN_HEADER_SIZE};
        return true;
    }
    if (!input_fill(file->in, 1, why))
        return false;
    const size_t size = min_size(max_u64(input_at_hand(file->in).size, 1), file->left);
    file->left -= size;
    return input_take(file->in, size, bytes, why);
}

/* LHARK gives the name -lh7- to a method of its own. */
static const struct lha_method *find_method(const lha_header *header, failure *why)
{
    const bool is_lhark = header->level == 1 && header->host == LHA_HOST_LHARK &&
                          strcmp(header->method, "-lh7-") == 0;
    for (size_t i = 0; !is_lhark && i < COUNT_OF(methods); i++) {
        if (strcmp(methods[i].name, header->method) == 0)
            return &methods[i];
    }
    failure_set(why, FAILURE_UNSUPPORTED, "it is compressed with %s%s, which pleat lacks",
                is_lhark ? "LHARK's own " : "the method ", header->method);
    return NULL;
}

/* `run` is NULL for stored data. */
static bool pour(packed_file *file, const foreign_decompressor *library, foreign_run *run,
                 const lha_header *header, sink *to, failure *why)
{
    uint16_t crc = 0;
    span bytes;
    for (uint64_t left = header->size; left > 0; left -= bytes.size) {
        if (!(run != NULL ? library->read(run, &bytes, why) : supply(&file->plain, &bytes, why)))
            return false;
        if (bytes.size == 0)
            return fail(why, FAILURE_DAMAGED, "damaged: the content is shorter than its size");
        bytes.size = min_size(bytes.size, left);
        crc = lha_crc16(crc, bytes);
        if (!to->write(to, bytes.data, bytes.size, why))
            return false;
    }
    return !header->has_crc16 || crc == header->crc16 ||
           fail(why, FAILURE_DAMAGED, "damaged: the content fails its CRC");
}

bool lha_read_content(input *in, const lha_header *header, foreign_decompressor_finder *find,
                      sink *to, failure *why)
{
    packed_file file = {{supply}, in, .left = header->packed_size};
    if (header->size == 0)
        return pour(&file, NULL, NULL, header, to, why);
    const struct lha_method *method = find_method(header, why);
    if (method == NULL)
        return false;
    if (method->shown_as == NULL)
        return pour(&file, NULL, NULL, header, to, why);
    make_plain_header(&file, header, method->shown_as);
    const foreign_decompressor *library = find(why);
    foreign_run *run = library != NULL ? library->open(FORMAT_LHA, &file.plain, why) : NULL;
    if (run == NULL)
        return false;
    const bool ok = pour(&file, library, run, header, to, why);
    library->close(run);
    return ok;
}
