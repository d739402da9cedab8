#include "archiver/ui/differences.h"

#include "archiver/ui/metadata_text.h"
#include "archiver/ui/text.h"

#include <inttypes.h>

#define INDENT "           "
#define ARROW " -> "

static const char *const change_words[] = {
    [CHANGE_ADDED] = "added", [CHANGE_REMOVED] = "removed", [CHANGE_CHANGED] = "changed"};

static const struct {
    const char *json_name;
    const char *label;
    const char *plural; /* for those that can be left unchecked */
} property_words[PROPERTY_COUNT] = {
    [PROPERTY_TYPE] = {"type", "type", NULL},
    [PROPERTY_CONTENT] = {"content", "content", NULL},
    [PROPERTY_LINK_TARGET] = {"link_target", "link target", NULL},
    [PROPERTY_DEVICE] = {"device", "device", NULL},
    [PROPERTY_MODE] = {"mode", "mode", "modes"},
    [PROPERTY_OWNER] = {"owner", "owner", "owners"},
    [PROPERTY_GROUP] = {"group", "group", "groups"},
    [PROPERTY_TIME] = {"mtime", "time", "times"},
    [PROPERTY_ATTRIBUTES] = {"attributes", "attributes", "attributes"},
    [PROPERTY_ACL] = {"acl", "ACL", "ACLs"},
    [PROPERTY_DEFAULT_ACL] = {"default_acl", "default ACL", "default ACLs"},
    [PROPERTY_HARD_LINKS] = {"hard_links", "hard links", "hard links"},
};

static const char *type_words(const snapshot_item *item)
{
    return item->type == ENTRY_SPECIAL     ? special_kind_words(snapshot_special_kind(item))
           : item->type == ENTRY_DIRECTORY ? "folder"
           : item->type == ENTRY_SYMLINK   ? "symbolic link"
                                           : "file";
}

static void print_owner(file_owner owner)
{
    if (owner.name != NULL)
        print_safely(stdout, owner.name);
    if (owner.has_id)
        printf(owner.name != NULL ? " (%" PRIu64 ")" : "%" PRIu64, owner.id);
}

static void print_time(const file_properties *file, bool has_fraction)
{
    fputs(format_local_time(file->mtime, true).text, stdout);
    if (has_fraction)
        printf(".%09" PRIu32, file->mtime_nanoseconds);
}

static void print_value(property which, const file_properties *file, const file_properties *other)
{
    const char *acl = which == PROPERTY_ACL ? file->access_acl.text : file->default_acl.text;
    if (which == PROPERTY_DEVICE)
        printf("%" PRIu32 ",%" PRIu32, file->device_major, file->device_minor);
    else if (which == PROPERTY_MODE)
        printf("%04o", (unsigned)file->mode);
    else if (which == PROPERTY_OWNER || which == PROPERTY_GROUP)
        print_owner(which == PROPERTY_OWNER ? file->user : file->group);
    else if (which == PROPERTY_TIME)
        print_time(file, file->mtime == other->mtime);
    else
        print_safely(stdout, acl != NULL ? acl : "none");
}

static void print_attribute_changes(const file_properties *old, const file_properties *now)
{
    attribute_changes changes = {.old = old, .now = now};
    change_kind kind;
    const char *separator = ": ";
    for (const char *name; (name = attribute_changes_next(&changes, &kind)); separator = ", ") {
        fputs(separator, stdout);
        print_safely(stdout, name);
        printf(" %s", change_words[kind]);
    }
}

static void print_link_change(link_change links)
{
    if (links.parted_from != NULL) {
        fputs(": no longer linked to ", stdout);
        print_safely(stdout, links.parted_from);
    }
    if (links.joined_to != NULL) {
        fputs(links.parted_from != NULL ? ", now linked to " : ": now linked to ", stdout);
        print_safely(stdout, links.joined_to);
    }
}

static void print_property(property which, const change *found)
{
    const snapshot_item *old = found->old->content;
    const snapshot_item *now = found->item->content;
    printf(INDENT "%s", property_words[which].label);
    if (which == PROPERTY_TYPE) {
        printf(": %s" ARROW "%s", type_words(old), type_words(now));
    } else if (which == PROPERTY_ATTRIBUTES) {
        print_attribute_changes(old->properties, now->properties);
    } else if (which == PROPERTY_HARD_LINKS) {
        print_link_change(found->links);
    } else if (which != PROPERTY_CONTENT && which != PROPERTY_LINK_TARGET) {
        fputs(": ", stdout);
        print_value(which, old->properties, now->properties);
        fputs(ARROW, stdout);
        print_value(which, now->properties, old->properties);
    }
    putchar('\n');
}

void print_differences(const differences *found, bool with_properties)
{
    FOR_EACH (each, &found->changes) {
        printf("%-8s ", change_words[each->kind]);
        print_safely(stdout, each->item->name);
        fputs(each->item->type == ENTRY_DIRECTORY ? "/\n" : "\n", stdout);
        for (property which = 0; with_properties && which < PROPERTY_COUNT; which++) {
            if (each->differing & property_bit(which))
                print_property(which, each);
        }
    }
}

static void print_properties_json(json_writer *json, property_set differing)
{
    json_begin(json, "properties", JSON_ARRAY);
    for (property which = 0; which < PROPERTY_COUNT; which++) {
        if (differing & property_bit(which))
            json_string(json, NULL, property_words[which].json_name);
    }
    json_end(json);
}

static void print_unchecked_json(json_writer *json, const differences *found)
{
    json_begin(json, "unchecked", JSON_ARRAY);
    for (property which = 0; which < PROPERTY_COUNT; which++) {
        if (found->tallies[which].unchecked == 0)
            continue;
        json_begin(json, NULL, JSON_OBJECT);
        json_string(json, "property", property_words[which].json_name);
        json_number(json, "entries", found->tallies[which].unchecked);
        json_end(json);
    }
    json_end(json);
}

void print_differences_json(json_writer *json, const differences *found, bool with_properties)
{
    json_begin(json, "differences", JSON_ARRAY);
    FOR_EACH (each, &found->changes) {
        entry named = entry_named(each->item->name);
        named.type = each->item->type;
        json_begin(json, NULL, JSON_OBJECT);
        json_entry_name(json, &named);
        json_string(json, "change", change_words[each->kind]);
        if (with_properties)
            print_properties_json(json, each->differing);
        json_end(json);
    }
    json_end(json);
    if (with_properties)
        print_unchecked_json(json, found);
}

void warn_of_unchecked(report *log, const differences *found)
{
    enum { ROOM_FOR_EACH = sizeof(short_text) + sizeof ", default ACLs of " };
    char list[PROPERTY_COUNT * ROOM_FOR_EACH];
    size_t length = 0;
    for (property which = 0; which < PROPERTY_COUNT; which++) {
        const property_tally tally = found->tallies[which];
        const bool is_partial = tally.unchecked < tally.relevant;
        if (tally.unchecked > 0)
            length += (size_t)snprintf(list + length, sizeof list - length, "%s%s%s%s",
                                       length > 0 ? ", " : "", property_words[which].plural,
                                       is_partial ? " of " : "",
                                       is_partial ? format_entries(tally.unchecked).text : "");
    }
    if (length > 0)
        report_warning(log, "not compared, since one side has no record of them: %s", list);
}
