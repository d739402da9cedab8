#include "formats/pleat/metadata_field.h"

#include "formats/pleat/block.h"

typedef enum metadata_tag {
    TAG_OWNER = 1,
    TAG_USER_NAME = 2,
    TAG_GROUP_NAME = 3,
    TAG_ATTRIBUTE = 4,
    TAG_ACCESS_ACL = 5,
    TAG_DEFAULT_ACL = 6,
    TAG_SPECIAL = 7,
    TAG_SPARSE = 8
} metadata_tag;

static void write_text(field_writer *out, metadata_tag tag, const char *text)
{
    if (text == NULL)
        return;
    write_number(out, tag);
    write_string(out, text, strlen(text));
}

/* Moves what `value` has gathered into a field. */
static void write_field(field_writer *out, metadata_tag tag, field_writer *value)
{
    out->ok &= value->ok;
    write_number(out, tag);
    write_string(out, value->to->data, value->to->size);
    value->to->size = 0;
}

static void write_regions(field_writer *value, const entry *described)
{
    const metadata *from = described->metadata;
    uint64_t end = 0;
    write_number(value, described->size);
    for (size_t i = 0; i < from->region_count; i++) {
        write_number(value, from->regions[i].offset - end);
        write_number(value, from->regions[i].size);
        end = from->regions[i].offset + from->regions[i].size;
    }
}

bool metadata_field_compose(buffer *to, const entry *described, failure *why)
{
    const metadata *from = described->metadata;
    to->size = 0;
    if (from == NULL)
        return true;
    buffer scratch = {0};
    field_writer out = fields_into(to, why);
    field_writer value = fields_into(&scratch, why);
    if (from->has_owner) {
        write_number(&value, from->user_id);
        write_number(&value, from->group_id);
        write_field(&out, TAG_OWNER, &value);
    }
    write_text(&out, TAG_USER_NAME, from->user_name);
    write_text(&out, TAG_GROUP_NAME, from->group_name);
    for (size_t i = 0; i < from->attribute_count; i++) {
        const attribute *each = &from->attributes[i];
        write_string(&value, each->name, strlen(each->name));
        write_bytes(&value, each->value.data, each->value.size);
        write_field(&out, TAG_ATTRIBUTE, &value);
    }
    write_text(&out, TAG_ACCESS_ACL, from->access_acl);
    write_text(&out, TAG_DEFAULT_ACL, from->default_acl);
    if (from->special != SPECIAL_NONE) {
        write_number(&value, from->special);
        write_number(&value, from->device_major);
        write_number(&value, from->device_minor);
        write_field(&out, TAG_SPECIAL, &value);
    }
    if (from->is_sparse) {
        write_regions(&value, described);
        write_field(&out, TAG_SPARSE, &value);
    }
    buffer_free(&scratch);
    return out.ok;
}

typedef struct metadata_parser {
    parsed_metadata *result;
    attribute *attributes; /* has room for all */
    field_reader value;
    memory_budget *memory;
    failure *why;
} metadata_parser;

static bool parse_text(metadata_parser *parser, span bytes, const char **text)
{
    fields_require(&parser->value, memchr(bytes.data, '\0', bytes.size) == NULL);
    *text = budget_text(parser->memory, bytes, parser->why);
    return *text != NULL;
}

static bool parse_attribute(metadata_parser *parser)
{
    attribute *next = &parser->attributes[parser->result->fields->attribute_count++];
    if (!parse_text(parser, read_string(&parser->value), &next->name))
        return false;
    const span value = parser->value.rest;
    next->value = (span){(uint8_t *)budget_text(parser->memory, value, parser->why), value.size};
    return next->value.data != NULL;
}

static bool parse_regions(metadata_parser *parser)
{
    field_reader *from = &parser->value;
    metadata *to = parser->result->fields;
    const uint64_t size = parser->result->sparse_size = read_number_to(from, INT64_MAX);
    /* A region is two numbers, of at least a byte each. */
    data_region *regions =
        budget_take(parser->memory, from->rest.size / 2, sizeof *regions, parser->why);
    to->regions = regions;
    to->region_count = 0;
    to->is_sparse = true;
    for (uint64_t end = 0; regions != NULL && from->rest.size > 0;) {
        const uint64_t offset = end + read_number_to(from, size - end);
        end = offset + read_number_to(from, size - offset);
        if (fields_require(from, end > offset))
            regions[to->region_count++] = (data_region){offset, end - offset};
    }
    return regions != NULL;
}

/* False only if memory runs out. A malformed value breaks its reader. */
static bool parse_field(metadata_parser *parser, uint64_t tag)
{
    field_reader *from = &parser->value;
    metadata *to = parser->result->fields;
    switch (tag) {
    case TAG_OWNER:
        to->has_owner = true;
        to->user_id = read_number(from);
        to->group_id = read_number(from);
        return true;
    case TAG_USER_NAME:
        return parse_text(parser, from->rest, &to->user_name);
    case TAG_GROUP_NAME:
        return parse_text(parser, from->rest, &to->group_name);
    case TAG_ATTRIBUTE:
        return parse_attribute(parser);
    case TAG_ACCESS_ACL:
        return parse_text(parser, from->rest, &to->access_acl);
    case TAG_DEFAULT_ACL:
        return parse_text(parser, from->rest, &to->default_acl);
    case TAG_SPECIAL:
        to->special = (special_kind)read_number_to(from, SPECIAL_SOCKET);
        to->device_major = (uint32_t)read_number_to(from, UINT32_MAX);
        to->device_minor = (uint32_t)read_number_to(from, UINT32_MAX);
        return true;
    case TAG_SPARSE:
        return parse_regions(parser);
    default:
        return true;
    }
}

static size_t count_attributes(span bytes)
{
    size_t count = 0;
    for (field_reader from = fields_of(bytes); from.rest.size > 0; read_string(&from))
        count += read_number(&from) == TAG_ATTRIBUTE;
    return count;
}

bool metadata_field_parse(span bytes, parsed_metadata *to, memory_budget *memory, failure *why)
{
    *to = (parsed_metadata){0};
    if (bytes.size == 0)
        return true;
    metadata_parser parser = {.result = to, .memory = memory, .why = why};
    if ((to->fields = budget_take(memory, 1, sizeof(metadata), why)) == NULL ||
        (parser.attributes =
             budget_take(memory, count_attributes(bytes), sizeof(attribute), why)) == NULL)
        return false;
    to->fields->attributes = parser.attributes;
    for (field_reader from = fields_of(bytes); from.rest.size > 0;) {
        const uint64_t tag = read_number(&from);
        parser.value = fields_of(read_string(&from));
        if (!from.is_broken && !parse_field(&parser, tag))
            return false;
        if (from.is_broken || parser.value.is_broken)
            return fail_index(why, "an entry's metadata is malformed");
    }
    return true;
}
