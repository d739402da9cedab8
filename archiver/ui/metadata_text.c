#include "archiver/ui/metadata_text.h"

#include "archiver/ui/text.h"
#include "formats/base/utf8.h"

#include <inttypes.h>

#define INDENT "            "

static const struct {
    char letter;
    const char *json_name;
    const char *words;
} special_kinds[] = {
    [SPECIAL_NONE] = {'?', NULL, NULL},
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

char type_letter(const entry *described)
{
    if (described->type == ENTRY_SPECIAL)
        return special_kinds[metadata_of(described)->special].letter;
    return "-dlh"[described->type];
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
    printf(INDENT "%s: ", label);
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
        printf(INDENT "%s: %" PRIu32 ",%" PRIu32 "\n", special_kinds[meta->special].words,
               meta->device_major, meta->device_minor);
    else if (meta->special != SPECIAL_NONE)
        printf(INDENT "%s\n", special_kinds[meta->special].words);
    if (meta->is_sparse)
        printf(INDENT "sparse: %" PRIu64 " bytes in holes, %" PRIu64 " of data in %zu region%s\n",
               described->size - entry_data_size(described), entry_data_size(described),
               meta->region_count, meta->region_count == 1 ? "" : "s");
    print_acl("ACL", meta->access_acl);
    print_acl("default ACL", meta->default_acl);
    for (size_t i = 0; i < meta->attribute_count; i++) {
        const size_t size = meta->attributes[i].value.size;
        fputs(INDENT "attribute: ", stdout);
        print_safely(stdout, meta->attributes[i].name);
        printf(", %zu byte%s\n", size, size == 1 ? "" : "s");
    }
}

static void print_number(const char *key, bool is_known, uint64_t value)
{
    print_json_key(key);
    if (is_known)
        printf("%" PRIu64, value);
    else
        fputs("null", stdout);
}

static void print_bytes(const char *key, const void *bytes, size_t size)
{
    print_json_key(key);
    putchar('"');
    print_hex(stdout, bytes, size);
    putchar('"');
}

static void print_json_attributes(const metadata *meta)
{
    print_json_key("attributes");
    for (size_t i = 0; i < meta->attribute_count; i++) {
        const attribute *each = &meta->attributes[i];
        fputs(i == 0 ? "[{\"name\": " : ", {\"name\": ", stdout);
        print_json(stdout, each->name);
        print_bytes("value_hex", each->value.data, each->value.size);
        putchar('}');
    }
    fputs(meta->attribute_count > 0 ? "]" : "null", stdout);
}

static void print_json_regions(const metadata *meta)
{
    print_json_key("data_regions");
    fputs(meta->is_sparse ? "[" : "null", stdout);
    for (size_t i = 0; meta->is_sparse && i < meta->region_count; i++)
        printf("%s{\"offset\": %" PRIu64 ", \"size\": %" PRIu64 "}", i > 0 ? ", " : "",
               meta->regions[i].offset, meta->regions[i].size);
    fputs(meta->is_sparse ? "]" : "", stdout);
}

void print_metadata_json(const entry *described)
{
    const char *target = described->link_target;
    /* For a ZIP file, the dozen nulls would otherwise take a third of the listing's time. */
    if (target == NULL && described->metadata == NULL) {
        fputs(
            ", \"link_target\": null, \"uid\": null, \"gid\": null, \"user\": null, \"group\": null"
            ", \"special\": null, \"device_major\": null, \"device_minor\": null, \"acl\": null"
            ", \"default_acl\": null, \"attributes\": null, \"data_regions\": null",
            stdout);
        return;
    }
    print_json_text("link_target", target);
    if (target != NULL && !utf8_is_valid(target, strlen(target)))
        print_bytes("link_target_hex", target, strlen(target));
    const metadata *meta = metadata_of(described);
    print_number("uid", meta->has_owner, meta->user_id);
    print_number("gid", meta->has_owner, meta->group_id);
    print_json_text("user", meta->user_name);
    print_json_text("group", meta->group_name);
    print_json_text("special", special_kinds[meta->special].json_name);
    print_number("device_major", is_device(meta), meta->device_major);
    print_number("device_minor", is_device(meta), meta->device_minor);
    print_json_text("acl", meta->access_acl);
    print_json_text("default_acl", meta->default_acl);
    print_json_attributes(meta);
    print_json_regions(meta);
}
