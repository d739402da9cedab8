/* libFuzzer target for the 7z reader: the headers, and every entry through the unpacker.
 *
 * A fuzzer would rarely hit on a checksum, so the input has no start header. It is two bytes that
 * give the size of the packed streams, those streams, and the header. */
#include "archiver/containers/all.h"
#include "archiver/containers/sevenzip/reader.h"
#include "formats/base/crc32.h"
#include "formats/sevenzip/compose.h"
#include "plugins/filters/filters.h"
#include "tests/fuzz/silent_report.h"
#include "tests/fuzz/target.h"

#include <sodium/core.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MAX_CONTENT = 16 << 20, KEY_ROUNDS = 1 << 8 };

typedef struct checker {
    consumer consumer;
    sink tally;
    const entry *open;
    uint64_t size;
    uint32_t crc32;
} checker;

/* Some entries wait for the earlier ones and some are passed over, so that folders are resumed. */
static admission admit(consumer *self, entry_request *request, failure *why)
{
    (void)self, (void)why;
    const entry *described = request->entry;
    require(described->name_length > 0 && strlen(described->name) == described->name_length);
    if (described->name[0] % 4 == 0 && !request->earlier_are_done)
        return ADMIT_LATER;
    return described->name[0] % 8 == 7 ? ADMIT_NOT : ADMIT;
}

static void require_sound(const entry *described, uint64_t size, uint32_t crc32)
{
    const sevenzip_substream *content = ((const sevenzip_file *)described)->content;
    require(size == described->size);
    require(size == 0 || !content->checksum.is_known || content->checksum.crc32 == crc32);
}

static bool take(consumer *self, unsigned worker, const entry_request *request, span content,
                 failure *why)
{
    (void)self, (void)worker, (void)why;
    require_sound(request->entry, content.size, crc32_update(0, content.data, content.size));
    return true;
}

static bool count(sink *tally, const uint8_t *data, size_t size, failure *why)
{
    (void)why;
    checker *self = (checker *)((char *)tally - offsetof(checker, tally));
    self->size += size;
    self->crc32 = crc32_update(self->crc32, data, size);
    return true;
}

static sink *open_tally(consumer *base, unsigned worker, const entry_request *request, failure *why)
{
    (void)worker, (void)why;
    checker *self = (checker *)base;
    *self = (checker){.consumer = *base, .tally = {count}, .open = request->entry};
    return &self->tally;
}

static bool close_tally(consumer *base, sink *to, bool is_sound, failure *why)
{
    (void)to, (void)why;
    const checker *self = (checker *)base;
    if (is_sound)
        require_sound(self->open, self->size, self->crc32);
    return true;
}

static void unpack_all(sevenzip_archive *archive)
{
    report log = silent_report();
    selection everything = {0};
    const unpack_settings settings = {.chosen = &everything,
                                      .secret = archive->keys.secret,
                                      .allowed = archive->folders.allowed,
                                      .max_size = MAX_CONTENT,
                                      .max_entries = UINT64_MAX,
                                      .log = &log};
    checker check = {
        .consumer = {.admit = admit, .take = take, .open = open_tally, .close = close_tally}};
    failure why;
    archive->keys.rounds_spent = KEYRING_MAX_ROUNDS - KEY_ROUNDS;
    sevenzip_container.reads->unpack(&archive->base, &settings, &check.consumer, &why);
}

static void read_file(volumes file)
{
    static const pleat_filter *const filters[] = {
        &x86_filter,   &arm64_filter, &delta_filter, &arm_filter,   &armt_filter,  &ppc_filter,
        &sparc_filter, &ia64_filter,  &riscv_filter, &swap2_filter, &swap4_filter, NULL};
    failure why;
    registry codecs;
    registry_start(&codecs, (text_list){0});
    require(registry_add(
        &codecs, &(pleat_plugin){.codecs = pleat_plugin_v1.codecs, .filters = filters}, &why));
    codecs.has_listed = true;
    password secret = {.file = "given", .was_fetched = true, .bytes = "x", .size = 1};
    archive_source from = {.path = "input.7z", .can_seek = true, .file = file};
    archive_input in = {
        .source = &from,
        .settings = {.codecs = &codecs, .secret = &secret, .allowed = {1, MAX_CONTENT}},
        .format = FORMAT_7Z};
    archive_reader *reader = sevenzip_archive_open(&in, &why);
    require(reader != NULL);
    unpack_all((sevenzip_archive *)reader);
    sevenzip_archive_close(reader);
    registry_free(&codecs);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    crc32_setup(cpu_features());
    stderr = fopen("/dev/null", "w"); /* only pleat's messages: the fuzzer has kept the real one */
    return sodium_init() < 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    span header = {data, size};
    span field;
    span packed;
    if (!take_span(&header, 2, &field) || !take_span(&header, get16(field.data), &packed))
        return 0;
    uint8_t start[SEVENZIP_START_SIZE];
    sevenzip_compose_start(start, packed.size, header);
    const int fd = memfd_create("input", 0);
    failure why;
    require(write_all(fd, start, sizeof start, &why) &&
            write_all(fd, packed.data, packed.size + header.size, &why));
    read_file(volumes_of(fd, 0, sizeof start + packed.size + header.size));
    close(fd);
    return 0;
}
