#include "archiver/ui/listing.h"

#include "archiver/ui/metadata_text.h"

#include <inttypes.h>
#include <unistd.h>

#define RULE "----------- ----------- -----"

static const char *const type_names[] = {"file", "directory", "symlink", "hardlink", "special"};

static bool lacks_plugin(listing *list, const entry *described, const method_label *label)
{
    const reader_calls *reads = list->from->container->reads;
    list->missing_count += described->lacks_unwrapper;
    if (described->lacks_unwrapper)
        return true;
    if (reads->lacks_plugin == NULL ||
        (described->method == METHOD_STORE && strcmp(label->text, store_codec.name) == 0))
        return false;
    if (list->looked_up_id != described->method || strcmp(list->looked_up.text, label->text) != 0) {
        list->looked_up = *label;
        list->looked_up_id = described->method;
        list->is_missing = reads->lacks_plugin(list->from, described);
    }
    list->missing_count += list->is_missing;
    return list->is_missing;
}

/* The formats that only name their methods leave the number at 0, which is that of `store`. */
static bool has_method_id(const entry *described)
{
    return has_method(described) &&
           (described->method != METHOD_STORE || described->method_name == NULL);
}

static const char *time_of(listing *list, const entry *described)
{
    if (!described->has_mtime)
        return "-";
    if (list->cached_time != described->mtime || list->cached_text.text[0] == '\0') {
        list->cached_time = described->mtime;
        list->cached_text = format_local_time(described->mtime, false);
    }
    return list->cached_text.text;
}

/* By hand, because printf() would take most of a listing's time. */
static char *put_number(char *to, uint64_t value, size_t width)
{
    short_text room;
    char *first = decimal_digits(value != SIZE_UNKNOWN ? value : 0, &room);
    if (value == SIZE_UNKNOWN)
        *first = '-';
    const size_t length = (size_t)(room.text + sizeof room.text - 1 - first);
    const size_t padding = length < width ? width - length : 0;
    memset(to, ' ', padding);
    return (char *)memcpy(to + padding, first, length) + length;
}

static char *put_text(char *to, const char *text, size_t width)
{
    char *end = stpcpy(to, text);
    while (end < to + width)
        *end++ = ' ';
    return stpcpy(end, " ");
}

/* The name is what matters, so on a narrow terminal the other columns give way to it. */
static list_width width_for_terminal(void)
{
    enum { ALL_COLUMNS = 80, WITH_TIME = 56 };
    const unsigned columns = isatty(STDOUT_FILENO) ? terminal_columns(STDOUT_FILENO) : ALL_COLUMNS;
    return columns >= ALL_COLUMNS ? WIDTH_ALL : columns >= WITH_TIME ? WIDTH_TIME : WIDTH_SIZE;
}

static void print_columns(const listing *list, uint64_t size, uint64_t packed_size,
                          const char *label, const char *time)
{
    if (list->width != WIDTH_ALL) {
        printf("%9s  ", size != SIZE_UNKNOWN ? format_size(size).text : "-");
        if (list->width == WIDTH_TIME)
            printf("%-16s  ", time);
        return;
    }
    const bool has_ratio = size > 0 && size != SIZE_UNKNOWN && packed_size != SIZE_UNKNOWN;
    const double percent = has_ratio ? 100 * (double)packed_size / (double)size + 0.5 : 0;
    char line[200 + sizeof(method_label)];
    char *at = put_number(stpcpy(put_number(line, size, 11), " "), packed_size, 11);
    at = has_ratio ? stpcpy(put_number(at, percent < 9999 ? (uint64_t)percent : 9999, 5), "%  ")
                   : stpcpy(at, "     -  ");
    at = put_text(put_text(at, label, 9), time, 17);
    fwrite_unlocked(line, 1, (size_t)(at - line), stdout);
}

static void print_name(const entry *described)
{
    print_escaped(stdout, described->name, described->name_length);
    if (described->type == ENTRY_DIRECTORY)
        putchar('/');
}

static void print_checksums(const entry *described)
{
    if (!described->has_crc32 && described->digest == NULL)
        return;
    if (described->has_crc32)
        printf(DETAIL_INDENT "%08" PRIx32, described->crc32);
    else
        fputs(DETAIL_INDENT "-       ", stdout);
    if (described->digest != NULL) {
        fputs("  ", stdout);
        print_hex(stdout, described->digest, DIGEST_SIZE);
    }
    putchar('\n');
}

/* A digest alone nearly fills a line, so the verbose form has the name on a line of its own, and
 * the details below it. */
static void print_row(listing *list, const entry *described, method_label label)
{
    if (lacks_plugin(list, described, &label))
        label.text[strlen(label.text)] = '!';
    if (described->cipher != CIPHER_NONE)
        label.text[strlen(label.text)] = '*';
    if (list->form == LIST_VERBOSE) {
        print_name(described);
        print_metadata_after_name(described);
        putchar('\n');
    }
    print_columns(list, described->size, described->packed_size, label.text,
                  time_of(list, described));
    if (list->form != LIST_VERBOSE) {
        print_name(described);
        putchar_unlocked('\n');
        return;
    }
    puts(mode_text(described).text);
    print_checksums(described);
    print_metadata_lines(described);
}

static void print_json_entry(listing *list, const entry *described, method_label label)
{
    json_writer *json = list->json;
    char text[16];
    json_begin(json, NULL, JSON_OBJECT);
    json_entry_name(json, described);
    json_string(json, "type", type_names[described->type]);
    json_number_or_null(json, "size", described->size != SIZE_UNKNOWN, described->size);
    json_number_or_null(json, "packed_size", described->packed_size != SIZE_UNKNOWN,
                        described->packed_size);
    json_string(json, "method", has_method(described) ? label.text : NULL);
    json_number_or_null(json, "method_id", has_method_id(described), described->method);
    json_string(json, "unwrapper", described->unwrapper);
    json_boolean(json, "plugin_missing", lacks_plugin(list, described, &label));
    snprintf(text, sizeof text, "%08" PRIx32, described->crc32);
    json_string(json, "crc32", described->has_crc32 ? text : NULL);
    if (described->digest != NULL)
        json_hex(json, "blake2b", described->digest, DIGEST_SIZE);
    else
        json_null(json, "blake2b");
    if (described->has_mtime)
        json_signed(json, "mtime", described->mtime);
    else
        json_null(json, "mtime");
    snprintf(text, sizeof text, "%04o", described->mode);
    json_string(json, "mode", described->has_mode ? text : NULL);
    json_string(json, "encryption", cipher_name(described->cipher));
    print_metadata_json(json, described);
    json_end(json);
}

void listing_begin(listing *list, listing_form form, json_writer *json, archive_reader *from)
{
    *list = (listing){.form = form, .json = json, .from = from};
    if (form == LIST_JSON) {
        json_begin(json, "entries", JSON_ARRAY);
        return;
    }
    list->width = form == LIST_TABLE ? width_for_terminal() : WIDTH_ALL;
    if (form == LIST_VERBOSE)
        puts("Name  (user/group)");
    if (list->width == WIDTH_ALL)
        printf("%11s %11s %5s  %-8s  ", "Size", "Packed", "Ratio", "Method");
    else
        printf("%9s  ", "Size");
    if (list->width != WIDTH_SIZE)
        printf("%-16s  ", "Modified");
    puts(form == LIST_VERBOSE ? "Mode\n" DETAIL_INDENT "CRC-32    BLAKE2b-256\n" RULE : "Name");
}

/* Most entries have the method of the one before. Only its number is safe to compare, since the
 * text of a name may be gone. */
static const method_label *label_of(listing *list, const entry *described)
{
    const bool is_numbered =
        has_method(described) && described->method_name == NULL && described->unwrapper == NULL;
    if (!is_numbered || !list->has_numbered_label || list->label_id != described->method)
        list->label =
            list->form == LIST_JSON ? method_of(described) : method_with_unwrapper(described);
    list->has_numbered_label = is_numbered;
    list->label_id = described->method;
    return &list->label;
}

void listing_add(listing *list, const entry *described)
{
    const method_label label = *label_of(list, described);
    /* Taking the stream's lock once is cheaper than having each small write take it. */
    flockfile(stdout);
    if (list->form == LIST_JSON)
        print_json_entry(list, described, label);
    else
        print_row(list, described, label);
    funlockfile(stdout);
    total_add(&list->all, total_of(described));
    if (list->form == LIST_VERBOSE)
        method_totals_add(&list->methods, &label, described);
}

static void print_total(const listing *list, entry_total total, const char *label)
{
    print_columns(list, total.size, total.packed_size, label, "");
    puts(format_entries(total.entries).text);
}

void listing_end(listing *list)
{
    if (list->form == LIST_JSON) {
        json_end(list->json);
        return;
    }
    puts(list->width == WIDTH_ALL ? RULE : "---------");
    for (size_t i = 0; i < list->methods.count; i++)
        print_total(list, list->methods.items[i].total, list->methods.items[i].method.text);
    print_total(list, list->all, "total");
    if (list->form == LIST_VERBOSE && list->from->comment.size > 0)
        print_lines(stdout, "Comment: ", list->from->comment);
}
