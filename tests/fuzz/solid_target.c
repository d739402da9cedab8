/* libFuzzer target for the .pleat reader: every version's entries, in any order and in the
 * archive's, with and without salvage; their history; and then compactions, whose results must be
 * sound.
 *
 * A fuzzer would never hit on a hash. So the linker wraps the hash and the CRC, and both give zero.
 * That is no weaker than the real thing against a hostile writer, who can compute them. */
#include "archiver/containers/all.h"
#include "archiver/containers/version_calls.h"
#include "archiver/read/delivery.h"
#include "formats/base/memory_io.h"
#include "formats/parity/realignment.h"
#include "formats/pleat/scan.h"
#include "tests/fuzz/silent_report.h"
#include "tests/fuzz/target.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MAX_CONTENT = 16 << 20 };

void zero_digest(digest_state *state, uint8_t *digest) WRAPPER(digest_finish);
void zero_digest_of(const uint8_t *data, size_t size, uint8_t *digest) WRAPPER(digest_of);
void skip_hashing(digest_state *state, const uint8_t *data, size_t size) WRAPPER(digest_update);
uint32_t zero_crc(uint32_t crc, const uint8_t *data, size_t size) WRAPPER(crc32_update);

/* So that the sanitizer still sees a span that is too long. */
static void touch(const uint8_t *data, size_t size)
{
    static volatile uint8_t sum;
    if (size > 0)
        sum ^= data[0] ^ data[size - 1];
}

void zero_digest(digest_state *state, uint8_t *digest)
{
    (void)state;
    memset(digest, 0, DIGEST_SIZE);
}

void zero_digest_of(const uint8_t *data, size_t size, uint8_t *digest)
{
    touch(data, size);
    zero_digest(NULL, digest);
}

void skip_hashing(digest_state *state, const uint8_t *data, size_t size)
{
    (void)state;
    touch(data, size);
}

uint32_t zero_crc(uint32_t crc, const uint8_t *data, size_t size)
{
    (void)crc;
    touch(data, size);
    return 0;
}

/* A sink that checks that it gets as many bytes as it was promised. */
typedef struct tally {
    sink sink;
    uint64_t left;
} tally;

static uint64_t promised(const entry_request *request)
{
    const uint64_t end = min_u64(request_size(request), request->end);
    return end - min_u64(end, request->first);
}

static admission admit(consumer *self, entry_request *request, failure *why)
{
    (void)why;
    const entry *described = request->entry;
    require(strlen(described->name) == described->name_length);
    require(entry_data_size(described) <= described->size);
    request->omits_holes = !self->is_ordered;
    if (self->is_ordered && described->mode % 2 == 1) {
        request->first = described->size / 3;
        request->end = described->size / 2;
    }
    return self->is_ordered && described->type == ENTRY_HARDLINK ? ADMIT_AS_FILE : ADMIT;
}

static bool take(consumer *self, unsigned worker, const entry_request *request, span content,
                 failure *why)
{
    (void)self, (void)worker, (void)why;
    require(content.size == promised(request));
    touch(content.data, content.size);
    return true;
}

static bool count(sink *self, const uint8_t *data, size_t size, failure *why)
{
    (void)why;
    tally *sums = (tally *)self;
    require(size <= sums->left);
    touch(data, size);
    sums->left -= size;
    return true;
}

static sink *open_tally(consumer *self, unsigned worker, const entry_request *request, failure *why)
{
    (void)self, (void)worker, (void)why;
    tally *sums = malloc(sizeof *sums);
    require(sums != NULL);
    *sums = (tally){{count}, promised(request)};
    return &sums->sink;
}

static bool close_tally(consumer *self, sink *to, bool is_sound, failure *why)
{
    (void)self, (void)why;
    require(!is_sound || ((tally *)to)->left == 0);
    free(to);
    return true;
}

static registry codecs;

typedef struct opened_archive {
    archive_source source;
    archive_input in;
    archive_reader *reader;
    report log;
} opened_archive;

static bool open_archive(opened_archive *self, int fd, bool salvages, int64_t version)
{
    failure why;
    *self = (opened_archive){0};
    self->log = silent_report();
    require(archive_source_open(&self->source, "-", fd, &why));
    self->in = (archive_input){.source = &self->source,
                               .settings = {.salvages = salvages,
                                            .version = {version != 0 ? "" : NULL, version},
                                            .codecs = &codecs,
                                            .allowed = {1, MAX_CONTENT}}};
    self->reader = solid_container.reads->open(&self->in, &why);
    return self->reader != NULL;
}

static void close_archive(opened_archive *self)
{
    if (self->reader != NULL)
        solid_container.reads->close(self->reader);
    archive_source_close(&self->source);
}

/* Returns whether all was sound. */
static bool unpack_all(int fd, bool salvages, int64_t version, bool is_ordered)
{
    opened_archive archive;
    selection everything = {0};
    const unpack_settings settings = {.chosen = &everything,
                                      .codecs = &codecs,
                                      .allowed = {1, MAX_CONTENT},
                                      .max_size = MAX_CONTENT,
                                      .max_entries = UINT64_MAX,
                                      .salvages = salvages,
                                      .log = &archive.log};
    consumer checker = {.admit = admit,
                        .take = take,
                        .open = open_tally,
                        .close = close_tally,
                        .is_ordered = is_ordered,
                        .checks_archive = !is_ordered};
    failure why;
    const bool ok = open_archive(&archive, fd, salvages, version) &&
                    solid_container.reads->unpack(archive.reader, &settings, &checker, &why);
    close_archive(&archive);
    return ok && archive.log.problems == 0;
}

static void trace_history(int fd, const char *text)
{
    opened_archive archive;
    selection chosen = {0};
    file_history found = {0};
    failure why;
    if (open_archive(&archive, fd, false, 0) &&
        selection_start(&chosen, (text_list){&text, 1, 1}, false, (exclusions){0}, &why))
        solid_container.versions->history(archive.reader, &chosen, &archive.log, &found, &why);
    FOR_EACH (event, &found.events)
        require(event->version < found.versions.count);
    file_history_free(&found);
    selection_free(&chosen);
    close_archive(&archive);
}

/* `forgotten` is a pattern, or NULL. */
static void compact(int fd, bool is_sound, uint64_t keep, const char *forgotten)
{
    opened_archive archive;
    const method_request request = {.name = "store", .level = LEVEL_UNSET};
    method_plan methods;
    failure why;
    require(method_plan_build(&methods, &codecs, &request, &why));
    const pack_settings settings = {.target = &(archive_file){0},
                                    .methods = &methods,
                                    .request = &request,
                                    .codecs = &codecs,
                                    .allowed = {1, 4 * MAX_CONTENT},
                                    .log = &archive.log};
    output out = {.fd = memfd_create("compacted", 0), .seekable = true};
    selection chosen;
    require(selection_start(&chosen, (text_list){&forgotten, forgotten != NULL, 1}, false,
                            (exclusions){0}, &why));
    const compact_rules rules = {.keep.counts[KEEP_LAST] = keep,
                                 .forgotten = forgotten != NULL ? &chosen : NULL,
                                 .drops_damaged = true};
    compact_result result = {0};
    if (open_archive(&archive, fd, false, 0) &&
        solid_container.versions->compact(archive.reader, rules, &settings, &out, &result, &why) &&
        out.position > 0)
        require(unpack_all(out.fd, false, 0, false) || !is_sound);
    compact_result_free(&result);
    selection_free(&chosen);
    close_archive(&archive);
    method_plan_free(&methods);
    output_free(&out);
    close(out.fd);
}

static void realign(span file)
{
    span_source bytes = span_source_of(file);
    archive_id id;
    realignment aligned;
    failure why;
    if (!scan_for_id(&bytes.source, file.size, &id))
        return;
    require(realignment_start(&aligned, &bytes.source, file.size, &id, &why) &&
            aligned.size <= 2 * file.size);
    buffer result = {0};
    require(buffer_reserve(&result, aligned.size, &why) &&
            source_read(&aligned.source, 0, result.data, aligned.size, &why));
    require(realignment_has_moved(&aligned) || memcmp(result.data, file.data, file.size) == 0);
    buffer_free(&result);
    realignment_free(&aligned);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    stderr = fopen("/dev/null", "w"); /* only pleat's messages: the fuzzer has kept the real one */
    registry_start(&codecs, (text_list){0});
    require(registry_add(&codecs, &pleat_plugin_v1, &(failure){0}));
    codecs.has_listed = true;
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    failure why;
    const int fd = memfd_create("input", 0);
    require(write_all(fd, data, size, &why));
    const bool is_sound = unpack_all(fd, false, 0, false);
    unpack_all(fd, true, 0, true);
    unpack_all(fd, false, -2, true);
    trace_history(fd, "*");
    trace_history(fd, "d/text");
    compact(fd, is_sound, 1, NULL);
    compact(fd, is_sound, 2, "*e");
    realign((span){data, size});
    close(fd);
    return 0;
}
