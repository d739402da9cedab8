/* libFuzzer target for the parsers of the formats that pleat only reads: RAR, rpm, lzop and
 * UDF. The input's magic picks one, and any other input is a UDF image from its anchor on. */
#include "formats/base/memory_io.h"
#include "formats/rar/content.h"
#include "formats/rpm.h"
#include "formats/sniff.h"
#include "formats/streams/streams.h"
#include "formats/udf/walk.h"
#include "tests/fuzz/target.h"

#include <stdlib.h>

enum { ANCHOR_AT = 256 * 512, MAX_OUTPUT = 1 << 20 };

/* A fuzzer would rarely hit on a CRC, so the linker makes every one zero. */
uint32_t zero_crc32(uint32_t crc, const uint8_t *data, size_t size) WRAPPER(crc32_update);
uint32_t zero_crc32(uint32_t crc, const uint8_t *data, size_t size)
{
    (void)crc, (void)data, (void)size;
    return 0;
}

typedef struct counter {
    sink sink;
    uint64_t size;
} counter;

static bool count(sink *self, const uint8_t *data, size_t size, failure *why)
{
    (void)data;
    return (((counter *)self)->size += size) <= MAX_OUTPUT || fail(why, FAILURE_LIMIT, "enough");
}

/* In place of a library: it passes the packed data on, and sees that the run's size is kept to. */
struct rar_run {
    uint64_t left;
};

static rar_run *open_run(uint64_t plain_size, failure *why)
{
    (void)why;
    static rar_run run;
    run.left = plain_size;
    return &run;
}

static bool pass_on(rar_run *run, const rar_plain_file *file, sink *to, failure *why)
{
    require(file->header.size <= RAR_PLAIN_HEADER_MAX &&
            file->header.size + file->packed_size <= run->left);
    run->left -= file->header.size + file->packed_size;
    input in = {.from = file->packed};
    const bool ok = input_pour(&in, to, why);
    input_free(&in);
    return ok;
}

static void close_run(rar_run *run)
{
    (void)run;
}

static const rar_decompressor *find_decompressor(unsigned version, failure *why)
{
    (void)version, (void)why;
    static const rar_decompressor stand_in = {open_run, pass_on, close_run};
    return &stand_in;
}

/* Only RAR 5 has keys that can be cheap enough for fuzzing. */
static bool get_password(void *file, span *utf8, failure *why)
{
    *utf8 = (span){(const uint8_t *)"secret", strlen("secret")};
    return ((span_source *)file)->bytes.data[strlen("Rar!\x1A\x07")] == 1 ||
           fail(why, FAILURE_PASSWORD, "none");
}

static void read_rar(span_source *file, failure *why)
{
    rar_keyring keys = {.get_password = get_password, .context = file};
    rar_index index;
    rar_content_reader reader = {&index, &keys, find_decompressor, .memory_limit = UINT64_MAX};
    if (rar_index_read(&index, (rar_file){&file->source, file->bytes.size, NULL, 0}, &keys, why)) {
        /* Twice, since going back restarts a solid run. */
        for (size_t i = 0; i < 2 * index.members.count; i++) {
            counter content = {{count}, 0};
            why->kind = FAILURE_NONE;
            require(rar_read_content(&reader, i % index.members.count, &content.sink, why) ||
                    why->kind != FAILURE_NONE);
        }
    }
    rar_content_reader_free(&reader);
    rar_index_free(&index);
}

static void read_rpm(span_source *file, failure *why)
{
    uint64_t offset;
    failure flaw = {0};
    require(!rpm_find_payload(&file->source, file->bytes.size, &offset, &flaw, why) ||
            offset <= file->bytes.size);
}

static pleat_status refill_nothing(pleat_io *io)
{
    (void)io;
    return PLEAT_OK;
}

/* `raw_size` counts down the output that is still allowed. */
static pleat_status count_down(pleat_io *io, const uint8_t *raw, size_t size)
{
    (void)raw;
    io->raw_size -= min_u64(io->raw_size, size);
    return io->raw_size > 0 ? PLEAT_OK : PLEAT_STOPPED;
}

static void read_lzop(span file)
{
    pleat_call call = {.size = sizeof call};
    pleat_io io = {.size = sizeof io,
                   .raw_size = MAX_OUTPUT,
                   .next = file.data,
                   .end = file.data + file.size,
                   .refill = refill_nothing,
                   .write = count_down};
    lzop_codec.decode(&call, &io);
    require(file.data <= io.next && io.next <= io.end);
}

static void read_udf(span tail, failure *why)
{
    uint8_t *bytes = calloc(1, ANCHOR_AT + tail.size);
    require(bytes != NULL);
    put_bytes(bytes + ANCHOR_AT, tail.data, tail.size);
    span_source image = span_source_of((span){bytes, ANCHOR_AT + tail.size});
    udf_walk walk;
    const entry *next;
    if (udf_walk_start(&walk, &image.source, image.bytes.size, why)) {
        while (udf_walk_next(&walk, &next, why) && next != NULL) {
            counter content = {{count}, 0};
            require(next->name[next->name_length] == '\0');
            require(next->type != ENTRY_FILE ||
                    !disc_extents_pour(&image.source, walk.file.extents.items,
                                       walk.file.extents.count, &content.sink, why) ||
                    content.size == next->size);
        }
    }
    udf_walk_free(&walk);
    free(bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    span_source file = span_source_of((span){data, size});
    failure why;
    const file_format kind = sniff_format(file.bytes);
    if (kind == FORMAT_RAR)
        read_rar(&file, &why);
    else if (kind == FORMAT_RPM)
        read_rpm(&file, &why);
    else if (kind == FORMAT_STREAM)
        read_lzop(file.bytes);
    else
        read_udf(file.bytes, &why);
    return 0;
}
