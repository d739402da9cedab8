/* libFuzzer target for the parsers of lha, cab and ar, and for the search in a self-extractor. The
 * input's magic picks one. */
#include "formats/ar.h"
#include "formats/base/memory_io.h"
#include "formats/cab/content.h"
#include "formats/lha/content.h"
#include "formats/lha/describe.h"
#include "formats/self_extractor.h"
#include "tests/fuzz/target.h"

/* In place of libarchive: it passes the plain archive on as it is. */
struct foreign_run {
    plain_archive *from;
};

static foreign_run *open_run(file_format kind, plain_archive *from, failure *why)
{
    (void)kind, (void)why;
    static foreign_run run;
    run.from = from;
    return &run;
}

static bool pass_on(foreign_run *run, span *bytes, failure *why)
{
    return run->from->supply(run->from, bytes, why) && (bytes->size > 0 || fail_truncated(why));
}

static void close_run(foreign_run *run)
{
    run->from = NULL;
}

static const foreign_decompressor *find_decompressor(failure *why)
{
    (void)why;
    static const foreign_decompressor stand_in = {open_run, pass_on, close_run};
    return &stand_in;
}

static void read_lha(span_source *file, uint64_t start, failure *why)
{
    input in = {.from = &file->source};
    name_decoder names = {0};
    arena pool = {0};
    lha_header header;
    entry described;
    input_seek(&in, start);
    while (lha_read_header(&in, &header, why) &&
           lha_describe(&described, &header, &names, &pool, why)) {
        require(described.name[described.name_length] == '\0');
        const uint64_t end = input_position(&in) + header.packed_size;
        crc32_sink content = crc32_sink_to(&null_sink);
        require(!lha_read_content(&in, &header, find_decompressor, &content.sink, why) ||
                content.size == header.size);
        require(input_position(&in) <= end);
        input_seek(&in, end);
    }
    arena_free(&pool);
    name_decoder_free(&names);
    input_free(&in);
}

/* The cabinet of a name is the input from the offset on that the name spells. */
typedef struct memory_shelf {
    cab_shelf shelf;
    span input;
    span_source opened[8];
    size_t count;
} memory_shelf;

static source *open_cabinet(cab_shelf *shelf, const char *name, failure *why)
{
    memory_shelf *self = (memory_shelf *)shelf;
    span rest = self->input, skipped;
    if (self->count == COUNT_OF(self->opened) ||
        !take_span(&rest, strtoul(name, NULL, 10), &skipped)) {
        failure_set(why, FAILURE_UNSUPPORTED, "missing");
        return NULL;
    }
    self->opened[self->count] = span_source_of(rest);
    return &self->opened[self->count++].source;
}

static void read_cab(span_source *file, uint64_t start, failure *why)
{
    memory_shelf shelf = {{open_cabinet}, .input = file->bytes};
    cab_set set;
    cab_reader reader = {.set = &set, .find = find_decompressor};
    if (cab_set_read(&set, &file->source, start, &shelf.shelf, why)) {
        /* Twice, since going back restarts a folder. */
        for (size_t i = 0; i < 2 * set.files.count; i++) {
            const cab_file *each = &set.files.items[i % set.files.count];
            crc32_sink content = crc32_sink_to(&null_sink);
            why->kind = FAILURE_NONE;
            require(cab_read_content(&reader, each, &content.sink, why)
                        ? content.size == each->size
                        : why->kind != FAILURE_NONE);
        }
    }
    cab_reader_free(&reader);
    cab_set_free(&set);
}

static void read_ar(span_source *file, failure *why)
{
    input in = {.from = &file->source};
    ar_walk walk = {.in = &in, .size = file->bytes.size};
    for (ar_member member; ar_walk_next(&walk, &member, why) && member.name.data != NULL;)
        require(member.offset + member.entry.size == walk.next_at &&
                member.name.size <= MAX_NAME_LENGTH);
    ar_walk_free(&walk);
    input_free(&in);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    span_source file = span_source_of((span){data, size});
    failure why;
    const file_format kind = sniff_format(file.bytes);
    sfx_payload found = {SFX_NONE, 0};
    require(kind != FORMAT_UNKNOWN || self_extractor_find(&file.source, size, &found, &why));
    if (kind == FORMAT_LHA || found.kind == SFX_LHA)
        read_lha(&file, found.offset, &why);
    else if (kind == FORMAT_CAB || found.kind == SFX_CAB)
        read_cab(&file, found.offset, &why);
    else if (kind == FORMAT_AR)
        read_ar(&file, &why);
    return 0;
}
