#include "formats/pleat/entry_page.h"

#include "formats/pleat/commit.h"
#include "formats/pleat/metadata_field.h"

enum {
    COLUMN_FLAGS,
    COLUMN_PREFIX,
    COLUMN_SUFFIX,
    COLUMN_MODE,
    COLUMN_SECONDS,
    COLUMN_NANOSECONDS,
    COLUMN_CONTENT,
    COLUMN_LINK,
    COLUMN_METADATA,
    ENTRY_COLUMNS
};

enum {
    TYPE_BITS = 3,
    HAS_MODE = 4,
    HAS_TIME = 8,
    HAS_CONTENT = 16,
    IS_LINKED = 32,
    ALL_FLAGS = 63
};

static const entry_type stored_types[] = {ENTRY_FILE, ENTRY_DIRECTORY, ENTRY_SYMLINK,
                                          ENTRY_SPECIAL};

int compare_keys(span a, span b)
{
    const size_t common = min_size(a.size, b.size);
    const int order = common > 0 ? memcmp(a.data, b.data, common) : 0;
    return order != 0 ? order : order_of(a.size, b.size);
}

int compare_with_key(const entry *named, span key)
{
    const size_t common = min_size(named->name_length, key.size);
    const int order = compare_keys(span_of_name(named), (span){key.data, common});
    return order != 0 ? order
                      : compare_keys((span){(const uint8_t *)"/", named->type == ENTRY_DIRECTORY},
                                     (span){key.data + common, key.size - common});
}

bool key_is_in_range(span key, key_range range)
{
    return compare_keys(key, range.first) >= 0 &&
           (range.limit.size == 0 || compare_keys(key, range.limit) < 0);
}

bool key_of_entry(buffer *key, const entry *named, failure *why)
{
    key->size = 0;
    return buffer_append(key, named->name, named->name_length, why) &&
           buffer_append(key, "/", named->type == ENTRY_DIRECTORY, why);
}

/* The previous row's values, since a row stores only its differences from them. */
typedef struct row_context {
    buffer key;
    uint64_t seconds;
    uint64_t nanoseconds;
    uint64_t content;
} row_context;

typedef struct page_composer {
    column_writer columns;
    row_context last;
    buffer last_metadata;
    buffer scratch;
} page_composer;

static void swap_buffers(buffer *a, buffer *b)
{
    const buffer was_a = *a;
    *a = *b;
    *b = was_a;
}

static bool compose_key(page_composer *self, const entry *named, failure *why)
{
    field_writer *const out = self->columns.column;
    const buffer *key = &self->scratch;
    if (!key_of_entry(&self->scratch, named, why))
        return false;
    size_t shared = 0;
    while (shared < min_size(key->size, self->last.key.size) &&
           key->data[shared] == self->last.key.data[shared])
        shared++;
    write_number(&out[COLUMN_PREFIX], shared);
    write_bytes(&out[COLUMN_SUFFIX], key->data + shared, key->size - shared);
    write_bytes(&out[COLUMN_SUFFIX], "", 1);
    swap_buffers(&self->scratch, &self->last.key);
    return true;
}

static bool compose_metadata(page_composer *self, const entry *described, failure *why)
{
    field_writer *const out = &self->columns.column[COLUMN_METADATA];
    if (!metadata_field_compose(&self->scratch, described, why))
        return false;
    const span bytes = span_of_buffer(&self->scratch);
    const bool is_repeat = compare_keys(bytes, span_of_buffer(&self->last_metadata)) == 0;
    write_number(out, is_repeat ? 0 : 1 + bytes.size);
    write_bytes(out, bytes.data, is_repeat ? 0 : bytes.size);
    swap_buffers(&self->scratch, &self->last_metadata);
    return true;
}

static void write_relative(field_writer *out, uint64_t value, uint64_t *last)
{
    write_delta(out, value, *last);
    *last = value;
}

static unsigned flags_of(const solid_entry *row)
{
    unsigned type = 0;
    while (type < TYPE_BITS && stored_types[type] != row->entry.type)
        type++;
    return type | (row->entry.has_mode ? HAS_MODE : 0U) | (row->entry.has_mtime ? HAS_TIME : 0U) |
           (row->content != NO_CONTENT ? HAS_CONTENT : 0U) |
           (row->link_group != NULL ? IS_LINKED : 0U);
}

static void compose_numbers_and_links(page_composer *self, const solid_entry *row)
{
    field_writer *const out = self->columns.column;
    const entry *described = &row->entry;
    write_number(&out[COLUMN_FLAGS], flags_of(row));
    write_number(&out[COLUMN_MODE], described->mode & MODE_BITS);
    if (described->has_mtime) {
        write_relative(&out[COLUMN_SECONDS], (uint64_t)described->mtime, &self->last.seconds);
        write_relative(&out[COLUMN_NANOSECONDS], described->mtime_nanoseconds,
                       &self->last.nanoseconds);
    }
    if (row->content != NO_CONTENT)
        write_relative(&out[COLUMN_CONTENT], row->content, &self->last.content);
    if (described->type == ENTRY_SYMLINK)
        write_string(&out[COLUMN_LINK], described->link_target, strlen(described->link_target));
    if (row->link_group != NULL)
        write_string(&out[COLUMN_LINK], row->link_group, strlen(row->link_group));
}

bool entry_page_compose(buffer *page, const solid_entry *rows, size_t count, failure *why)
{
    page_composer self = {0};
    columns_start(&self.columns, ENTRY_COLUMNS, why);
    bool ok = true;
    for (const solid_entry *row = rows; ok && row < rows + count; row++) {
        compose_numbers_and_links(&self, row);
        ok = compose_key(&self, &row->entry, why) && compose_metadata(&self, &row->entry, why);
    }
    buffer_free(&self.last.key);
    buffer_free(&self.last_metadata);
    buffer_free(&self.scratch);
    return columns_finish(&self.columns, page, why) && ok;
}

typedef struct page_parser {
    field_reader from[ENTRY_COLUMNS];
    key_range keys;
    row_context last;
    parsed_metadata metadata;
    memory_budget *memory;
} page_parser;

static bool parse_name(page_parser *self, entry *to, failure *why)
{
    buffer *key = &self->last.key;
    field_reader *suffixes = &self->from[COLUMN_SUFFIX];
    const size_t shared = (size_t)read_number_to(&self->from[COLUMN_PREFIX], key->size);
    const span suffix =
        read_bytes(suffixes, strnlen((const char *)suffixes->rest.data, suffixes->rest.size));
    read_bytes(suffixes, 1);
    const span replaced =
        shared < key->size ? (span){key->data + shared, key->size - shared} : (span){0};
    if (compare_keys(suffix, replaced) <= 0)
        return fail_index(why, "its names are out of order");
    key->size = shared;
    if (!buffer_append(key, suffix.data, suffix.size, why))
        return false;
    const bool is_directory = to->type == ENTRY_DIRECTORY;
    const span name = {key->data, key->size - is_directory};
    if ((key->data[key->size - 1] == '/') != is_directory || name.size > MAX_NAME_LENGTH ||
        !key_is_in_range(span_of_buffer(key), self->keys))
        return fail_index(why, "a name is malformed, or on the wrong page");
    to->name_length = (uint32_t)name.size;
    to->name = budget_text(self->memory, name, why);
    return to->name != NULL;
}

static bool parse_link(page_parser *self, const char **text, failure *why)
{
    const span bytes = read_string(&self->from[COLUMN_LINK]);
    fields_require(&self->from[COLUMN_LINK], memchr(bytes.data, '\0', bytes.size) == NULL);
    *text = budget_text(self->memory, bytes, why);
    return *text != NULL;
}

static bool parse_metadata(page_parser *self, entry *to, failure *why)
{
    field_reader *from = &self->from[COLUMN_METADATA];
    const uint64_t mark = read_number(from);
    if (mark > 0 &&
        !metadata_field_parse(read_bytes(from, mark - 1), &self->metadata, self->memory, why))
        return false;
    to->metadata = self->metadata.fields;
    to->size = self->metadata.sparse_size;
    fields_require(from, to->type == ENTRY_FILE || !entry_is_sparse(to));
    return true;
}

static void parse_numbers(page_parser *self, unsigned flags, solid_entry *row)
{
    field_reader *const from = self->from;
    row_context *last = &self->last;
    row->entry.mode = (uint16_t)read_number_to(&from[COLUMN_MODE], MODE_BITS);
    if (flags & HAS_TIME) {
        last->seconds = read_delta(&from[COLUMN_SECONDS], last->seconds);
        last->nanoseconds = read_delta(&from[COLUMN_NANOSECONDS], last->nanoseconds);
        fields_require(&from[COLUMN_NANOSECONDS], last->nanoseconds <= NANOSECONDS_MAX);
        row->entry.mtime = (int64_t)last->seconds;
        row->entry.mtime_nanoseconds = (uint32_t)last->nanoseconds;
    }
    if (flags & HAS_CONTENT) {
        last->content = read_delta(&from[COLUMN_CONTENT], last->content);
        fields_require(&from[COLUMN_CONTENT],
                       last->content < NO_CONTENT && row->entry.type == ENTRY_FILE);
        row->content = (uint32_t)last->content;
    }
}

static bool parse_row(page_parser *self, solid_entry *row, failure *why)
{
    const unsigned flags = (unsigned)read_number_to(&self->from[COLUMN_FLAGS], ALL_FLAGS);
    *row = (solid_entry){.entry = {.packed_size = SIZE_UNKNOWN,
                                   .type = stored_types[flags & TYPE_BITS],
                                   .has_mode = (flags & HAS_MODE) != 0,
                                   .has_mtime = (flags & HAS_TIME) != 0},
                         .content = NO_CONTENT};
    entry *to = &row->entry;
    parse_numbers(self, flags, row);
    if (!parse_name(self, to, why) || !parse_metadata(self, to, why))
        return false;
    if (to->type == ENTRY_SYMLINK) {
        if (!parse_link(self, &to->link_target, why))
            return false;
        to->size = strlen(to->link_target);
    }
    if ((flags & IS_LINKED) && !parse_link(self, &row->link_group, why))
        return false;
    return (columns_are_sound(self->from, ENTRY_COLUMNS) &&
            (row->link_group == NULL || to->type != ENTRY_DIRECTORY)) ||
           fail_index(why, "an entry is malformed");
}

bool entry_page_parse(span page, key_range keys, solid_entry *rows, size_t count,
                      memory_budget *memory, failure *why)
{
    page_parser self = {.keys = keys, .memory = memory};
    columns_open(page, self.from, ENTRY_COLUMNS);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = parse_row(&self, &rows[i], why);
    buffer_free(&self.last.key);
    return ok;
}
