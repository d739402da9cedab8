#include "archiver/ui/metadata_text.h"

#include "archiver/ui/text.h"
#include "formats/base/utf8.h"

#include <inttypes.h>

static const struct {
    char letter;
    const char *json_name;
    const char *words;
} special_kinds[] = {
    [SPECIAL_NONE] = {'?', NULL, "special file"},
    [SPECIAL_FIFO] = {'p', "fifo", "FIFO"},
    [SPECIAL_CHARACTER_DEVICE] = {'c', "character_device", "character device"},
    [SPECIAL_BLOCK_DEVICE] = {'b', "block_device", "block device"},
    [SPECIAL_SOCKET] = {'s', "socket", "socket"},
};

static const metadata *metadata_of(const entry *described)
{
    static const metadata none;
    return described->metadata != NULL ? described->metadata : &none;
}

static bool is_device(const metadata *meta)
{
    return meta->special == SPECIAL_CHARACTER_DEVICE || meta->special == SPECIAL_BLOCK_DEVICE;
}

static char type_letter(const entry *described)
{
    if (described->type == ENTRY_SPECIAL)
        return special_kinds[metadata_of(described)->special].letter;
    return "-dlh"[described->type];
}

short_text mode_text(const entry *described)
{
    if (!described->has_mode)
        return (short_text){"-"};
    short_text shown = {"?rwxrwxrwx"};
    char *mode = shown.text;
    mode[0] = type_letter(described);
    for (unsigned bit = 0; bit < 9; bit++) {
        if (!(described->mode & 0400 >> bit))
            mode[1 + bit] = '-';
    }
    for (unsigned bit = 0; bit < 3; bit++) {
        if (described->mode & 04000 >> bit)
            mode[3 + 3 * bit] = (mode[3 + 3 * bit] == 'x' ? "sst" : "SST")[bit];
    }
    return shown;
}

const char *special_kind_words(special_kind kind)
{
    return special_kinds[kind].words;
}

static void print_owner(const char *name, bool has_id, uint64_t id)
{
    if (name != NULL)
        print_safely(stdout, name);
    else if (has_id)
        printf("%" PRIu64, id);
}

void print_metadata_after_name(const entry *described)
{
    if (described->link_target != NULL) {
        fputs(described->type == ENTRY_HARDLINK ? " link to " : " -> ", stdout);
        print_safely(stdout, described->link_target);
    }
    const metadata *meta = metadata_of(described);
    if (!meta->has_owner && meta->user_name == NULL && meta->group_name == NULL)
        return;
    fputs("  (", stdout);
    print_owner(meta->user_name, meta->has_owner, meta->user_id);
    putchar('/');
    print_owner(meta->group_name, meta->has_owner, meta->group_id);
    putchar(')');
}

static void print_acl(const char *label, const char *acl)
{
    if (acl == NULL)
        return;
    printf(DETAIL_INDENT "%s: ", label);
    while (*acl != '\0') {
        const size_t length = strcspn(acl, "\n");
        print_escaped(stdout, acl, length);
        acl += length + strspn(acl + length, "\n");
        fputs(*acl != '\0' ? "," : "", stdout);
    }
    putchar('\n');
}

void print_metadata_lines(const entry *described)
{
    const metadata *meta = metadata_of(described);
    if (is_device(meta))
        printf(DETAIL_INDENT "%s: %" PRIu32 ",%" PRIu32 "\n", special_kinds[meta->special].words,
               meta->device_major, meta->device_minor);
    else if (meta->special != SPECIAL_NONE)
        printf(DETAIL_INDENT "%s\n", special_kinds[meta->special].words);
    if (meta->is_sparse)
        printf(DETAIL_INDENT "sparse: %" PRIu64 " bytes in holes, %" PRIu64
                             " of data in %zu region%s\n",
               described->size - entry_data_size(described), entry_data_size(described),
               meta->region_count, meta->region_count == 1 ? "" : "s");
    print_acl("ACL", meta->access_acl);
    print_acl("default ACL", meta->default_acl);
    for (size_t i = 0; i < meta->attribute_count; i++) {
        const size_t size = meta->attributes[i].value.size;
        fputs(DETAIL_INDENT "attribute: ", stdout);
        print_safely(stdout, meta->attributes[i].name);
        printf(", %zu byte%s\n", size, size == 1 ? "" : "s");
    }
}

static void print_json_attributes(json_writer *json, const metadata *meta)
{
    json_begin(json, "attributes", JSON_ARRAY);
    for (size_t i = 0; i < meta->attribute_count; i++) {
        const attribute *each = &meta->attributes[i];
        json_begin(json, NULL, JSON_OBJECT);
        json_string(json, "name", each->name);
        json_hex(json, "value_hex", each->value.data, each->value.size);
        json_end(json);
    }
    json_end(json);
}

static void print_json_regions(json_writer *json, const metadata *meta)
{
    json_begin(json, "data_regions", JSON_ARRAY);
    for (size_t i = 0; i < meta->region_count; i++) {
        json_begin(json, NULL, JSON_OBJECT);
        json_number(json, "offset", meta->regions[i].offset);
        json_number(json, "size", meta->regions[i].size);
        json_end(json);
    }
    json_end(json);
}

void print_metadata_json(json_writer *json, const entry *described)
{
    const char *target = described->link_target;
    json_string(json, "link_target", target);
    if (target != NULL && !utf8_is_valid(target, strlen(target)))
        json_hex(json, "link_target_hex", target, strlen(target));
    const metadata *meta = metadata_of(described);
    json_number_or_null(json, "uid", meta->has_owner, meta->user_id);
    json_number_or_null(json, "gid", meta->has_owner, meta->group_id);
    json_string(json, "user", meta->user_name);
    json_string(json, "group", meta->group_name);
    json_string(json, "special", special_kinds[meta->special].json_name);
    json_number_or_null(json, "device_major", is_device(meta), meta->device_major);
    json_number_or_null(json, "device_minor", is_device(meta), meta->device_minor);
    json_string(json, "acl", meta->access_acl);
    json_string(json, "default_acl", meta->default_acl);
    if (meta->attribute_count > 0)
        print_json_attributes(json, meta);
    else
        json_null(json, "attributes");
    if (meta->is_sparse)
        print_json_regions(json, meta);
    else
        json_null(json, "data_regions");
}
