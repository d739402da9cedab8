#include "formats/tar/reader.h"

#include "formats/base/span_text.h"
#include "formats/tar/attributes.h"
#include "formats/tar/describe.h"
#include "formats/tar/scanner.h"
#include "formats/tar/sparse.h"
#include "formats/tar/stray_content.h"

#include <inttypes.h>
#include <stdlib.h>

struct tar_reader {
    tar_scanner scanner;
    tar_description description;
    sparse_map map;
    nested_archives nested;
    tar_member member;
    uint64_t content_left;
};

tar_reader *tar_open(const tar_source *from, failure *why)
{
    tar_reader *reader = NEW(tar_reader, why);
    if (reader == NULL)
        return NULL;
    reader->scanner.from = *from;
    reader->scanner.origin = reader->member.end = input_position(from->in);
    if (from->encoding == NULL ||
        utf8_converter_open(&reader->description.converter, from->encoding, why))
        return reader;
    tar_close(reader);
    return NULL;
}

void tar_close(tar_reader *reader)
{
    if (reader == NULL)
        return;
    tar_scanner_free(&reader->scanner);
    tar_description_free(&reader->description);
    array_free(&reader->map.regions);
    free(reader);
}

/* A fault in one member costs only that member, but lack of memory ends the reading. */
static bool reject_member(tar_scanner *scanner, const failure *fault, failure *why)
{
    if (fault->kind == FAILURE_NO_MEMORY)
        return fail_memory(why);
    if (scanner->is_usable)
        tar_note_member(scanner, fault, "was skipped");
    scanner->is_usable = false;
    return true;
}

/* How many bytes follow the header. */
static bool find_stored_size(tar_reader *reader, uint64_t *size, failure *why)
{
    tar_scanner *scanner = &reader->scanner;
    const entry *described = &reader->description.entry;
    const span record = scanner->extensions.values.of[PAX_SIZE];
    *size = scanner->size;
    if (record.size > 0 && !parse_decimal(record, size)) {
        static const failure fault = {FAILURE_DAMAGED, .text = "its size is malformed"};
        *size = scanner->size;
        if (!reject_member(scanner, &fault, why))
            return false;
    }
    if (described->type == ENTRY_FILE) {
        nested_archives_note(&reader->nested, scanner->from.in, *size);
        return true;
    }
    bool has_content;
    if (!tar_has_stray_content(&reader->nested, scanner->from.in, &scanner->header, described,
                               *size, &has_content, why))
        return false;
    *size = has_content ? *size : 0;
    return true;
}

static bool read_holes(tar_reader *reader, uint64_t *size, failure *why)
{
    tar_scanner *scanner = &reader->scanner;
    sparse_map *map = &reader->map;
    tar_description *described = &reader->description;
    if (!sparse_map_read(map, scanner->from.in, &scanner->header, &scanner->extensions.values, size,
                         why))
        return false;
    described->entry.size = map->file_size;
    described->metadata.is_sparse = true;
    described->metadata.regions = map->regions.items;
    described->metadata.region_count = map->regions.count;
    return map->fault.kind == FAILURE_NONE || reject_member(scanner, &map->fault, why);
}

static bool read_attributes(tar_scanner *scanner, tar_description *into, failure *why)
{
    failure fault;
    if (tar_read_attributes(&scanner->extensions.values,
                            extension_body(&scanner->extensions, EXTENSION_SOLARIS_ACL),
                            &into->metadata, &into->texts, &fault))
        return true;
    if (fault.kind == FAILURE_NO_MEMORY)
        return fail_memory(why);
    tar_note_member(scanner, &fault, "was read without its attributes");
    return true;
}

/* Describes the member that the scanner has found, and reads on to the start of its content. */
static bool read_member(tar_reader *reader, failure *why)
{
    tar_scanner *scanner = &reader->scanner;
    tar_description *described = &reader->description;
    failure fault;
    uint64_t size;
    if ((!tar_describe(described, &scanner->header, &scanner->extensions, &fault) &&
         !reject_member(scanner, &fault, why)) ||
        !find_stored_size(reader, &size, why) || !read_attributes(scanner, described, why))
        return false;
    if (described->entry.type == ENTRY_FILE) {
        described->entry.size = size;
        if (tar_is_sparse(&scanner->header, &scanner->extensions.values) &&
            !read_holes(reader, &size, why))
            return false;
    }
    reader->content_left = described->entry.type == ENTRY_FILE ? size : 0;
    const uint64_t position = input_position(scanner->from.in);
    reader->member = (tar_member){.entry = described->entry,
                                  .globals_start = scanner->globals_start,
                                  .start = scanner->start,
                                  .data_start = position,
                                  .end = position + tar_round_to_blocks(size),
                                  .stored_name = described->stored_name};
    return true;
}

bool tar_next(tar_reader *reader, const tar_member **next, failure *why)
{
    tar_scanner *scanner = &reader->scanner;
    *next = NULL;
    while (*next == NULL && !scanner->has_ended) {
        if (!tar_scan(scanner, reader->member.end, why) ||
            (!scanner->has_ended && !read_member(reader, why))) {
            scanner->has_ended = true;
            return false;
        }
        if (!scanner->has_ended && scanner->is_usable)
            *next = &reader->member;
    }
    return true;
}

bool tar_read_content(tar_reader *reader, sink *to, failure *why)
{
    const tar_scanner *scanner = &reader->scanner;
    const entry *current = &reader->member.entry;
    if (current->type == ENTRY_SYMLINK)
        return to->write(to, (const uint8_t *)current->link_target, (size_t)current->size, why);
    if (current->type == ENTRY_FILE &&
        (scanner->is_continued || tar_header_type(&scanner->header) == TAR_TYPE_GNU_CONTINUED))
        return fail(why, FAILURE_UNSUPPORTED,
                    "this is the rest of a file that began on an earlier volume, and pleat does "
                    "not join the volumes of a tar file");
    for (span piece; reader->content_left > 0;) {
        if (!tar_take_some(scanner->from.in, reader->content_left, &piece, why))
            return false;
        reader->content_left -= piece.size;
        if (!to->write(to, piece.data, piece.size, why))
            return false;
    }
    return true;
}

bool tar_finish(const tar_reader *reader, failure *why)
{
    const failure *first = &reader->scanner.first_flaw;
    const uint64_t count = reader->scanner.flaw_count;
    if (count > 1)
        return fail(why, first->kind, "%s (the first of %" PRIu64 " faults)", first->text, count);
    *why = *first;
    return count == 0;
}

bool tar_has_global_overrides(const tar_reader *reader)
{
    return reader->scanner.has_global_overrides;
}
