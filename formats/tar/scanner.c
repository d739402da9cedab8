#include "formats/tar/scanner.h"

#include <inttypes.h>

/* Only the first flaw keeps its text. The further arguments are a failure_kind and a format. */
#define note_flaw(scanner, ...)                                                                    \
    ((scanner)->flaw_count++ == 0 ? failure_set(&(scanner)->first_flaw, __VA_ARGS__) : (void)0)

static void note_lost_header(tar_scanner *scanner)
{
    note_flaw(scanner, FAILURE_DAMAGED,
              "damaged: the header at byte %" PRIu64 " is lost, and its entry with it",
              scanner->gap.offset);
}

void tar_note_member(tar_scanner *scanner, const failure *fault, const char *outcome)
{
    const span name = tar_header_text(&scanner->header, TAR_NAME);
    note_flaw(scanner, fault->kind, "%sthe entry at byte %" PRIu64 " (%.*s) %s: %s",
              fault->kind == FAILURE_DAMAGED ? "damaged: " : "", scanner->start, (int)name.size,
              (const char *)name.data, outcome, fault->text);
}

static bool fail_cut(failure *why)
{
    return fail(why, FAILURE_TRUNCATED, "truncated: the archive ends within an entry");
}

bool tar_take_some(input *in, uint64_t most, span *piece, failure *why)
{
    if (!input_fill(in, 1, why))
        return false;
    *piece = input_at_hand(in);
    piece->size = min_size(piece->size, most);
    input_consume(in, piece->size);
    return piece->size > 0 || fail_cut(why);
}

static bool skip_to(tar_scanner *scanner, uint64_t offset, failure *why)
{
    input *in = scanner->from.in;
    if (scanner->from.size != SIZE_UNKNOWN) {
        if (offset > scanner->from.size)
            return fail_cut(why);
        input_seek(in, offset);
    }
    for (span piece; input_position(in) < offset;) {
        if (!tar_take_some(in, offset - input_position(in), &piece, why))
            return false;
    }
    return true;
}

/* Reads what follows an extension header. The buffer grows only as bytes arrive, so a false size
 * costs no memory. One that is over the limit is skipped, and leaves the buffer empty. */
static bool read_body(tar_scanner *scanner, buffer *into, failure *why)
{
    const uint64_t size = scanner->size;
    input *in = scanner->from.in;
    const uint64_t end = input_position(in) + tar_round_to_blocks(size);
    into->size = 0;
    for (span piece; size <= TAR_MAX_EXTENSION_SIZE && into->size < size;) {
        if (!tar_take_some(in, size - into->size, &piece, why) ||
            !buffer_append(into, piece.data, piece.size, why))
            return false;
    }
    return skip_to(scanner, end, why);
}

/* Reads the body of an extension or a global header. `values` is NULL unless it has pax records. */
static bool read_extension(tar_scanner *scanner, buffer *into, pax_values *values, failure *why)
{
    const uint64_t offset = input_position(scanner->from.in) - TAR_BLOCK_SIZE;
    if (!read_body(scanner, into, why))
        return false;
    const bool is_well_formed = values == NULL || pax_parse(span_of_buffer(into), values);
    if (into->size < scanner->size)
        note_flaw(scanner, FAILURE_UNSUPPORTED,
                  "the extended header at byte %" PRIu64 " is over %d MiB, and was not read",
                  offset, TAR_MAX_EXTENSION_SIZE >> 20);
    else if (!is_well_formed)
        note_flaw(scanner, FAILURE_DAMAGED,
                  "damaged: the extended header at byte %" PRIu64 " is malformed", offset);
    if (into->size < scanner->size || !is_well_formed)
        scanner->extension_state = EXTENSIONS_UNREADABLE;
    return true;
}

static bool read_global_header(tar_scanner *scanner, failure *why)
{
    pax_values values;
    if (!read_extension(scanner, &scanner->global_body, &values, why))
        return false;
    /* Other readers apply even the keywords that this one does not pass on. */
    for (pax_key key = 0; key < PAX_VOLUME_FILENAME; key++)
        scanner->has_global_overrides |= values.of[key].size > 0;
    scanner->is_continued |= values.of[PAX_VOLUME_FILENAME].size > 0;
    return pax_globals_update(&scanner->globals, &values, why);
}

static void begin_member(tar_scanner *scanner, extension_state state)
{
    scanner->globals_start = scanner->start = input_position(scanner->from.in);
    scanner->extension_state = state;
    scanner->is_continued = false;
    extensions_clear(&scanner->extensions);
}

static void note_end(tar_scanner *scanner)
{
    const tar_gap *gap = &scanner->gap;
    /* Some compressed archives are written without the marker. */
    if (gap->zeros == 0 && !scanner->from.shows_cuts)
        note_flaw(scanner, FAILURE_TRUNCATED,
                  "truncated: it lacks tar's end marker, so entries may be missing");
    else if (gap->others >= TAR_RECORD_SIZE)
        note_flaw(scanner, FAILURE_DAMAGED,
                  "%" PRIu64 " bytes of other data follow the archive's end, and were not read",
                  gap->others);
}

/* There is no header where one should be, so this looks for the next. Damage before a further
 * member is noted only at that member's header, which shows what was lost. */
static bool cross_gap(tar_scanner *scanner, failure *why)
{
    input *in = scanner->from.in;
    tar_gap *gap = &scanner->gap;
    const bool has_extensions = input_position(in) > scanner->start;
    const size_t at_hand = input_at_hand(in).size;
    if (scanner->extension_state == EXTENSIONS_AFTER_DAMAGE)
        note_lost_header(scanner);
    if (at_hand < TAR_BLOCK_SIZE && (at_hand > 0 || has_extensions))
        return fail_cut(why);
    if (!tar_gap_skip(gap, in, scanner->origin, why))
        return false;
    const bool is_end = !has_extensions && tar_gap_is_end(gap);
    scanner->has_ended = !gap->has_sequel;
    if (is_end) {
        note_end(scanner);
        pax_globals_free(&scanner->globals);
    } else if (scanner->has_ended) {
        note_lost_header(scanner);
    }
    /* An archive that was joined on begins a record, unless the one before had no padding. */
    const bool begins_record = (input_position(in) - scanner->origin) % TAR_RECORD_SIZE == 0;
    begin_member(scanner, !is_end         ? EXTENSIONS_AFTER_DAMAGE
                          : begins_record ? EXTENSIONS_WHOLE
                                          : EXTENSIONS_AFTER_ZEROS);
    return true;
}

/* Consumes the next block if it is a header with a size that makes sense. */
static bool take_header(tar_scanner *scanner)
{
    const span block = input_at_hand(scanner->from.in);
    if (!tar_is_header(block))
        return false;
    memcpy(&scanner->header, block.data, TAR_BLOCK_SIZE);
    int64_t value;
    if (!tar_header_number(&scanner->header, TAR_SIZE, &value) || value < 0)
        return false;
    scanner->size = (uint64_t)value;
    input_consume(scanner->from.in, TAR_BLOCK_SIZE);
    return true;
}

/* Reads a header that belongs to the whole archive. */
static bool read_archive_header(tar_scanner *scanner, failure *why)
{
    input *in = scanner->from.in;
    const bool is_before_member = scanner->start == input_position(in) - TAR_BLOCK_SIZE;
    if (tar_header_type(&scanner->header) == TAR_TYPE_PAX_GLOBAL
            ? !read_global_header(scanner, why)
            : !skip_to(scanner, input_position(in) + tar_round_to_blocks(scanner->size), why))
        return false;
    if (is_before_member)
        scanner->start = input_position(in);
    return true;
}

/* Reads on until the scanner has an entry's own header, or has ended. */
static bool read_headers(tar_scanner *scanner, failure *why)
{
    tar_extensions *extensions = &scanner->extensions;
    bool ok = true;
    while (ok && !scanner->has_ended) {
        if (!input_fill(scanner->from.in, TAR_BLOCK_SIZE, why))
            return false;
        if (!take_header(scanner)) {
            ok = cross_gap(scanner, why);
            continue;
        }
        const tar_type type = tar_header_type(&scanner->header);
        const extension_kind kind = extension_kind_of(type);
        if (type == TAR_TYPE_PAX_GLOBAL || type == TAR_TYPE_GNU_LABEL)
            ok = read_archive_header(scanner, why);
        else if (kind != EXTENSION_KINDS)
            ok = read_extension(scanner, &extensions->bodies[kind],
                                kind == EXTENSION_PAX ? &extensions->values : NULL, why);
        else
            return true;
    }
    return ok;
}

/* After damage, the header's own name may be only the start of the real one. Such an entry is
 * skipped, since it could replace another. */
static bool check_extensions(tar_scanner *scanner, failure *why)
{
    const extension_state state = scanner->extension_state;
    const span orphan = span_of_buffer(&scanner->gap.orphan);
    bool is_adopted = false;
    if (state == EXTENSIONS_AFTER_DAMAGE &&
        !extensions_adopt(&scanner->extensions, &scanner->header, orphan, &is_adopted, why))
        return false;
    if (state != EXTENSIONS_WHOLE &&
        extensions_seem_missing(&scanner->extensions, &scanner->header)) {
        failure fault;
        failure_set(&fault, FAILURE_DAMAGED,
                    "a header before it seems lost, and with it the full name or link target");
        scanner->is_usable = state == EXTENSIONS_AFTER_ZEROS;
        tar_note_member(scanner, &fault, scanner->is_usable ? "is in doubt" : "was skipped");
    } else if (is_adopted) {
        note_flaw(scanner, FAILURE_DAMAGED,
                  "damaged: the header at byte %" PRIu64
                  " is lost, and seems to have been an extension of the next",
                  scanner->gap.offset);
    } else if (state == EXTENSIONS_AFTER_DAMAGE) {
        note_lost_header(scanner);
    }
    return true;
}

bool tar_scan(tar_scanner *scanner, uint64_t offset, failure *why)
{
    if (!skip_to(scanner, offset, why))
        return false;
    begin_member(scanner, EXTENSIONS_WHOLE);
    scanner->is_usable = true;
    if (!read_headers(scanner, why) || (!scanner->has_ended && !check_extensions(scanner, why)))
        return false;
    pax_globals_apply(&scanner->globals, &scanner->extensions.values);
    return true;
}

void tar_scanner_free(tar_scanner *scanner)
{
    pax_globals_free(&scanner->globals);
    buffer_free(&scanner->global_body);
    extensions_free(&scanner->extensions);
    buffer_free(&scanner->gap.orphan);
}
