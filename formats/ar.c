#include "formats/ar.h"

#include "formats/base/field_reader.h"

/* ar(5), and "Archive Member Headers" in Microsoft's PE Format. Fields are text, padded with
 * spaces. */
enum { NAME_FIELD = 16, TIME_FIELD = 12, ID_FIELD = 6, MODE_FIELD = 8, SIZE_FIELD = 10 };
enum { HEADER_SIZE = 60, OCTAL = 8, DECIMAL = 10 };
#define HEADER_END "`\n"
#define BSD_LONG_NAME "#1/"

enum { MAX_LONG_NAMES = 256 << 20 };

static span without_padding(span field)
{
    while (field.size > 0 && (field.data[field.size - 1] == ' ' || field.data[field.size - 1] == 0))
        field.size--;
    return field;
}

static span after(span bytes, size_t offset)
{
    return (span){bytes.data + offset, bytes.size - offset};
}

/* False for a field that is blank, or holds anything but digits. None has enough to overflow. */
static bool parse_number(span field, unsigned base, uint64_t *value)
{
    field = without_padding(field);
    while (span_has_at(field, 0, " "))
        field = after(field, 1);
    *value = 0;
    for (size_t i = 0; i < field.size; i++) {
        const unsigned digit = field.data[i] - (unsigned)'0';
        if (digit >= base) {
            *value = 0;
            return false;
        }
        *value = *value * base + digit;
    }
    return field.size > 0;
}

/* Only a library from Windows has two tables of symbols, or names that end in a NUL. */
static bool is_from_windows(const ar_walk *walk)
{
    return walk->symbol_tables > 1 || walk->has_nul_ends;
}

/* Only the size is required. Windows leaves the owner blank, and writes one mode for all. */
static bool parse_header(const ar_walk *walk, span header, ar_member *member, failure *why)
{
    field_reader fields = fields_of(header);
    *member = (ar_member){.name = without_padding(read_bytes(&fields, NAME_FIELD))};
    entry *into = &member->entry;
    metadata *owner = &member->owner;
    uint64_t time, mode;
    into->has_mtime = parse_number(read_bytes(&fields, TIME_FIELD), DECIMAL, &time);
    into->mtime = (int64_t)time;
    owner->has_owner = parse_number(read_bytes(&fields, ID_FIELD), DECIMAL, &owner->user_id);
    owner->has_owner &= parse_number(read_bytes(&fields, ID_FIELD), DECIMAL, &owner->group_id);
    into->from_windows = is_from_windows(walk);
    into->has_mode = parse_number(read_bytes(&fields, MODE_FIELD), OCTAL, &mode) && mode != 0 &&
                     !into->from_windows;
    if (into->has_mode)
        into->mode = mode & MODE_BITS;
    else
        entry_set_default_mode(into, false);
    into->packed_size = SIZE_UNKNOWN;
    return (parse_number(read_bytes(&fields, SIZE_FIELD), DECIMAL, &into->size) &&
            span_is(fields.rest, HEADER_END)) ||
           fail(why, FAILURE_DAMAGED, "damaged: a member's header is malformed");
}

/* GNU ends a name with a slash and a newline, Windows with a NUL, and others with a newline.
 * Windows allows no newline in a name, so there one ends it too, as for GNU ar and 7-Zip. */
static bool look_up_name(const ar_walk *walk, uint64_t offset, span *name, failure *why)
{
    if (offset >= walk->long_names.size)
        return fail(why, FAILURE_DAMAGED, "damaged: a member's name is not in the table of names");
    *name = after(span_of_buffer(&walk->long_names), (size_t)offset);
    name->size = strnlen((const char *)name->data, min_size(name->size, MAX_NAME_LENGTH));
    const uint8_t *end = memmem(name->data, name->size, "/\n", 2);
    if (end == NULL)
        end = memchr(name->data, '\n', name->size);
    if (end != NULL)
        name->size = (size_t)(end - name->data);
    return true;
}

/* BSD puts a long name before the content, and counts it in the size. */
static bool take_name(const ar_walk *walk, uint64_t length, ar_member *member, failure *why)
{
    if (length > min_u64(member->entry.size, MAX_NAME_LENGTH))
        return fail(why, FAILURE_DAMAGED, "damaged: a member's name is too long");
    member->entry.size -= length;
    if (!input_take(walk->in, (size_t)length, &member->name, why))
        return false;
    member->name.size = strnlen((const char *)member->name.data, member->name.size);
    return true;
}

static bool resolve_name(const ar_walk *walk, ar_member *member, failure *why)
{
    span *name = &member->name;
    uint64_t number;
    if (span_has_at(*name, 0, "/") && parse_number(after(*name, 1), DECIMAL, &number))
        return look_up_name(walk, number, name, why);
    if (span_has_at(*name, 0, BSD_LONG_NAME) &&
        parse_number(after(*name, strlen(BSD_LONG_NAME)), DECIMAL, &number))
        return take_name(walk, number, member, why);
    name->size -= name->size > 0 && name->data[name->size - 1] == '/';
    return true;
}

static bool read_long_names(ar_walk *walk, uint64_t size, failure *why)
{
    span table;
    if (walk->next_at > walk->size)
        return fail_truncated(why);
    if (size > MAX_LONG_NAMES)
        return fail(why, FAILURE_UNSUPPORTED, "its table of names is larger than pleat can hold");
    walk->long_names.size = 0;
    if (!input_take(walk->in, (size_t)size, &table, why))
        return false;
    walk->has_nul_ends = memchr(table.data, '\0', table.size) != NULL &&
                         memmem(table.data, table.size, "/\n", 2) == NULL;
    return buffer_append(&walk->long_names, table.data, table.size, why);
}

/* Windows has several in angle brackets, such as "/<ECSYMBOLS>/". */
static bool is_symbol_table(span stored_name)
{
    return span_is(stored_name, "/") || span_is(stored_name, "/SYM64/") ||
           span_has_at(stored_name, 0, "/<");
}

static bool is_bsd_symbol_table(span name)
{
    return span_is(name, "__.SYMDEF") || span_is(name, "__.SYMDEF SORTED") ||
           span_is(name, "__.SYMDEF_64") || span_is(name, "__.SYMDEF_64 SORTED");
}

/* Sets `*is_member` unless it is one of the archive's own tables. */
static bool read_header(ar_walk *walk, ar_member *member, bool *is_member, failure *why)
{
    span header;
    input_seek(walk->in, walk->next_at);
    if (!input_take(walk->in, HEADER_SIZE, &header, why) ||
        !parse_header(walk, header, member, why))
        return false;
    walk->next_at += HEADER_SIZE + member->entry.size;
    walk->symbol_tables += span_is(member->name, "/");
    if (is_symbol_table(member->name))
        return true;
    if (span_is(member->name, "//"))
        return read_long_names(walk, member->entry.size, why);
    if (!resolve_name(walk, member, why))
        return false;
    member->offset = input_position(walk->in);
    *is_member = !is_bsd_symbol_table(member->name);
    return true;
}

/* A header begins at an even offset. The last member's padding may be absent. */
bool ar_walk_next(ar_walk *walk, ar_member *member, failure *why)
{
    walk->next_at = max_u64(walk->next_at, strlen(AR_MAGIC));
    for (bool is_member = false; !is_member;) {
        if (walk->next_at > walk->size)
            return fail_truncated(why);
        walk->next_at += walk->next_at % 2;
        if (walk->next_at + 1 >= walk->size) {
            member->name = (span){0};
            return true;
        }
        if (!read_header(walk, member, &is_member, why))
            return false;
    }
    return true;
}

void ar_walk_free(ar_walk *walk)
{
    buffer_free(&walk->long_names);
}
