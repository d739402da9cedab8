/* libFuzzer target for the ZIP reader: the directory or salvage, every entry through the unpacker,
 * each name through the guard of extraction, and a copy of the entries through the writer. */
#include "archiver/containers/zip/reader.h"
#include "archiver/names/paths.h"
#include "formats/base/crc32.h"
#include "formats/zip/copy.h"
#include "formats/zip/writer.h"
#include "tests/fuzz/silent_report.h"
#include "tests/fuzz/target.h"

#include <sodium/core.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MAX_CONTENT = 16 << 20, BLOCK_METHOD = 0xC4D0 };

/* The least that is a block codec, so that the host's framing is reached: a byte, repeated. */
static pleat_status fill_block(pleat_call *call, const uint8_t *coded, size_t coded_size,
                               uint8_t *raw, size_t raw_size)
{
    if (coded_size != 1)
        return pleat_fail(call, PLEAT_DAMAGED, "not one byte");
    memset(raw, *coded, raw_size);
    return PLEAT_OK;
}

static const pleat_block_codec fill_functions = {.size = sizeof fill_functions,
                                                 .decode = fill_block};
static const pleat_codec fill_codec = {.size = sizeof fill_codec,
                                       .id = BLOCK_METHOD,
                                       .name = "fill",
                                       .block = &fill_functions,
                                       .block_size = 1 << 20};

static admission admit(consumer *self, entry_request *request, failure *why)
{
    (void)self;
    char *path = malloc((size_t)request->entry->name_length + 3);
    size_t length;
    require(path != NULL);
    if (name_to_path(request->entry, 0, path + 1, &length, why)) {
        path[0] = '/';
        memcpy(path + 1 + length, "/", 2);
        require(length == 0 || (strstr(path, "/../") == NULL && strstr(path, "//") == NULL));
    }
    free(path);
    return ADMIT;
}

static bool take(consumer *self, unsigned worker, const entry_request *request, span content,
                 failure *why)
{
    (void)self, (void)worker, (void)why;
    const entry *whole = request->entry;
    require(whole->type == ENTRY_DIRECTORY || content.size == whole->size);
    require(whole->type == ENTRY_DIRECTORY || !whole->has_crc32 ||
            crc32_update(0, content.data, content.size) == whole->crc32);
    return true;
}

typedef struct tally {
    sink sink;
    const entry *of;
    uint64_t size;
    uint32_t crc32;
} tally;

static bool count(sink *self, const uint8_t *data, size_t size, failure *why)
{
    (void)why;
    tally *sums = (tally *)self;
    sums->size += size;
    sums->crc32 = crc32_update(sums->crc32, data, size);
    return true;
}

static sink *open_tally(consumer *self, unsigned worker, const entry_request *request, failure *why)
{
    (void)self, (void)worker, (void)why;
    static tally sums;
    sums = (tally){.sink = {count}, .of = request->entry};
    return &sums.sink;
}

static bool close_tally(consumer *self, sink *to, bool is_sound, failure *why)
{
    (void)self, (void)why;
    const tally *sums = (const tally *)to;
    require(sums->size <= sums->of->size);
    require(!is_sound || sums->size == sums->of->size);
    require(!is_sound || !sums->of->has_crc32 || sums->crc32 == sums->of->crc32);
    return true;
}

static void unpack_all(zip_reader *zip)
{
    report log = silent_report();
    registry codecs;
    registry_start(&codecs, (text_list){0});
    const pleat_codec *const linked[] = {pleat_plugin_v1.codecs[0], &fill_codec, NULL};
    require(registry_add(&codecs, &(pleat_plugin){.codecs = linked}, &(failure){0}));
    codecs.has_listed = true;
    password secret = {.file = "given", .was_fetched = true, .bytes = "x", .size = 1};
    selection everything = {0};
    const unpack_settings settings = {.chosen = &everything,
                                      .codecs = &codecs,
                                      .secret = &secret,
                                      .allowed = {1, MAX_CONTENT},
                                      .max_size = MAX_CONTENT,
                                      .max_entries = UINT64_MAX,
                                      .log = &log};
    consumer checker = {.admit = admit, .take = take, .open = open_tally, .close = close_tally};
    failure why;
    unpack_zip(zip, &settings, &checker, &why);
    registry_free(&codecs);
}

/* What the writer makes of entries that it accepts must be an archive again. */
static void copy_all(const zip_reader *zip, name_decoder *names)
{
    output out = {.fd = memfd_create("copy", 0), .seekable = true};
    zip_writer writer = {.out = &out};
    failure why;
    bool ok = true;
    for (size_t i = 0; ok && i < zip->count; i++)
        ok = zip_copy_entry(&writer, zip, &zip->entries[i], &why);
    if (ok && zip_finish(&writer, (span){0}, &why)) {
        volumes file = volumes_of(out.fd, 0, out.position);
        zip_reader again;
        require(zip_open(&again, &file, NULL, names, &why) && again.count == zip->count);
        zip_close(&again);
    }
    zip_writer_free(&writer);
    output_free(&out);
    close(out.fd);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    crc32_setup(cpu_features());
    /* These keep the code pages loaded. Loading them for each input would take most of the time. */
    static iconv_t converters[32];
    failure why;
    for (size_t i = 0; i < min_size(code_page_count, COUNT_OF(converters)); i++)
        require(utf8_converter_open(&converters[i], code_pages[i].name, &why));
    stderr = fopen("/dev/null", "w"); /* only pleat's messages: the fuzzer has kept the real one */
    return sodium_init() < 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    name_decoder names = {0};
    failure why;
    volumes file = volumes_of(memfd_create("input", 0), 0, size);
    require(write_all(file.fd, data, size, &why));
    zip_reader zip;
    if (zip_open(&zip, &file, NULL, &names, &why)) {
        unpack_all(&zip);
        copy_all(&zip, &names);
    } else {
        zip_close(&zip);
        if (zip_salvage(&zip, &file, &names, &why))
            unpack_all(&zip);
    }
    zip_close(&zip);
    name_decoder_free(&names);
    close(file.fd);
    return 0;
}
