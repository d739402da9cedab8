#include "archiver/ui/listing.h"

#include "archiver/codecs/codec.h"
#include "archiver/ui/metadata_text.h"
#include "formats/base/buffer.h"

#include <inttypes.h>
#include <unistd.h>

static const char *const type_names[] = {"file", "directory", "symlink", "hardlink", "special"};
static const char *const cipher_names[] = {
    NULL, "aes128", "aes192", "aes256", "zipcrypto", "xchacha20-poly1305", "unsupported"};

static bool has_method(const entry *described)
{
    return described->packed_size != SIZE_UNKNOWN;
}

/* A name from the archive is anyone's text, so all but the characters of a real one are masked. */
static char *put_plugin_name(char *to, const char *name, size_t max_length)
{
    for (size_t i = 0; name[i] != '\0' && i < max_length; i++)
        *to++ = (char)(name[i] > ' ' && name[i] < 0x7F ? name[i] : '?');
    return to;
}

static method_label method_of(const entry *described)
{
    method_label method = {"-"};
    if (!has_method(described))
        return method;
    const char *name = described->method_name != NULL ? described->method_name
                                                      : standard_method_name(described->method);
    if (name == NULL) {
        snprintf(method.text, sizeof method.text, described->method > 0xFF ? "0x%04X" : "%u",
                 described->method);
        return method;
    }
    put_plugin_name(method.text, name, METHOD_NAME_MAX);
    return method;
}

/* As in "zip>bwt". */
static method_label with_unwrapper(const entry *described, method_label method)
{
    if (described->unwrapper == NULL)
        return method;
    method_label both = {""};
    char *end = put_plugin_name(both.text, described->unwrapper, CODEC_NAME_MAX);
    *end = '>';
    put_plugin_name(end + 1, method.text, METHOD_NAME_MAX);
    return both;
}

static bool lacks_plugin(listing *list, const entry *described, const method_label *method)
{
    list->missing_count += described->lacks_unwrapper;
    if (described->lacks_unwrapper)
        return true;
    if (list->codecs == NULL || !has_method(described) || described->method == METHOD_STORE)
        return false;
    if (list->looked_up_id != described->method ||
        strcmp(list->looked_up.text, method->text) != 0) {
        failure why;
        list->looked_up = *method;
        list->looked_up_id = described->method;
        list->is_missing = registry_find_decoder(list->codecs, described, &why) == NULL &&
                           why.kind == FAILURE_UNSUPPORTED;
    }
    list->missing_count += list->is_missing;
    return list->is_missing;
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
    return stpcpy(end, "  ");
}

/* The name is what matters, so on a narrow terminal the other columns give way to it. */
static list_width width_for_terminal(void)
{
    enum { ALL_COLUMNS = 80, WITH_TIME = 56 };
    const unsigned columns = isatty(STDOUT_FILENO) ? terminal_columns(STDOUT_FILENO) : ALL_COLUMNS;
    return columns >= ALL_COLUMNS ? WIDTH_ALL : columns >= WITH_TIME ? WIDTH_TIME : WIDTH_SIZE;
}

static void print_columns(const listing *list, uint64_t size, uint64_t packed_size,
                          const char *method, const char *time)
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
    at = put_text(put_text(at, method, 8), time, 16);
    fwrite(line, 1, (size_t)(at - line), stdout);
}

static void print_details(const entry *described)
{
    char mode[] = "?rwxrwxrwx  ";
    mode[0] = type_letter(described);
    for (unsigned bit = 0; bit < 9; bit++) {
        if (!(described->mode & 0400 >> bit))
            mode[1 + bit] = '-';
    }
    for (unsigned bit = 0; bit < 3; bit++) {
        if (described->mode & 04000 >> bit)
            mode[3 + 3 * bit] = (mode[3 + 3 * bit] == 'x' ? "sst" : "SST")[bit];
    }
    fputs(described->has_mode ? mode : "-           ", stdout);
    if (described->has_crc32)
        printf("%08" PRIx32 "  ", described->crc32);
    else
        printf("%-10s", "-");
    if (described->digest != NULL)
        print_hex(stdout, described->digest, DIGEST_SIZE);
    printf("%-*s", described->digest != NULL ? 2 : 2 * DIGEST_SIZE + 2,
           described->digest != NULL ? "" : "-");
}

static void print_row(listing *list, const entry *described, method_label method)
{
    if (lacks_plugin(list, described, &method))
        method.text[strlen(method.text)] = '!';
    if (described->cipher != CIPHER_NONE)
        method.text[strlen(method.text)] = '*';
    print_columns(list, described->size, described->packed_size, method.text,
                  time_of(list, described));
    if (list->form == LIST_VERBOSE)
        print_details(described);
    print_escaped(stdout, described->name, described->name_length);
    if (described->type == ENTRY_DIRECTORY)
        putchar('/');
    if (list->form == LIST_VERBOSE)
        print_metadata_after_name(described);
    putchar('\n');
    if (list->form == LIST_VERBOSE)
        print_metadata_lines(described);
}

static void print_json_entry(listing *list, const entry *described, method_label method)
{
    json_writer *json = list->json;
    char text[16];
    json_begin(json, NULL, JSON_OBJECT);
    json_entry_name(json, described);
    json_string(json, "type", type_names[described->type]);
    json_number_or_null(json, "size", described->size != SIZE_UNKNOWN, described->size);
    json_number_or_null(json, "packed_size", has_method(described), described->packed_size);
    json_string(json, "method", has_method(described) ? method.text : NULL);
    json_number_or_null(json, "method_id", has_method(described), described->method);
    json_string(json, "unwrapper", described->unwrapper);
    json_boolean(json, "plugin_missing", lacks_plugin(list, described, &method));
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
    json_string(json, "encryption", cipher_names[described->cipher]);
    print_metadata_json(json, described);
    json_end(json);
}

/* b2sum marks a line whose name has escapes with a leading backslash. */
static void print_digest(const entry *described)
{
    if (described->digest == NULL || described->type != ENTRY_FILE)
        return;
    const bool has_escapes = strpbrk(described->name, "\\\n\r") != NULL;
    fputs(has_escapes ? "\\" : "", stdout);
    print_hex(stdout, described->digest, DIGEST_SIZE);
    fputs("  ", stdout);
    for (const char *at = described->name; *at != '\0';) {
        const size_t plain = strcspn(at, "\\\n\r");
        if (isatty(STDOUT_FILENO))
            print_escaped(stdout, at, plain);
        else
            fwrite(at, 1, plain, stdout);
        at += plain;
        if (*at != '\0')
            fputs(*at == '\\' ? "\\\\" : *at == '\n' ? "\\n" : "\\r", stdout);
        at += *at != '\0';
    }
    putchar('\n');
}

void listing_begin(listing *list, listing_form form, json_writer *json, registry *codecs)
{
    *list = (listing){.form = form, .json = json, .codecs = codecs};
    if (form == LIST_JSON)
        json_begin(json, "entries", JSON_ARRAY);
    if (form != LIST_TABLE && form != LIST_VERBOSE)
        return;
    list->width = form == LIST_TABLE ? width_for_terminal() : WIDTH_ALL;
    if (list->width == WIDTH_ALL)
        printf("%11s %11s %5s  %-8s  ", "Size", "Packed", "Ratio", "Method");
    else
        printf("%9s  ", "Size");
    if (list->width != WIDTH_SIZE)
        printf("%-16s  ", "Modified");
    if (form == LIST_VERBOSE)
        printf("%-10s  %-8s  %-64s  ", "Mode", "CRC-32", "BLAKE2b-256");
    puts("Name");
}

static void count(list_total *total, const entry *described)
{
    total->entries++;
    total->size += min_u64(described->size, SIZE_UNKNOWN - total->size);
    total->packed_size += min_u64(described->packed_size, SIZE_UNKNOWN - total->packed_size);
}

void listing_add(listing *list, const entry *described)
{
    const method_label method = list->form == LIST_JSON
                                    ? method_of(described)
                                    : with_unwrapper(described, method_of(described));
    /* Taking the stream's lock once is cheaper than having each small write take it. */
    flockfile(stdout);
    if (list->form == LIST_JSON)
        print_json_entry(list, described, method);
    else if (list->form == LIST_DIGESTS)
        print_digest(described);
    else
        print_row(list, described, method);
    funlockfile(stdout);
    count(&list->all, described);
    for (list_total *total = list->methods;
         list->form == LIST_VERBOSE && total < list->methods + LISTED_METHODS; total++) {
        if (total->entries == 0 || strcmp(total->method.text, method.text) == 0) {
            total->method = method;
            count(total, described);
            break;
        }
    }
}

static void print_total(const listing *list, const list_total *total, const char *label)
{
    print_columns(list, total->size, total->packed_size, label, "");
    puts(format_entries(total->entries).text);
}

void listing_end(listing *list, span comment)
{
    if (list->form == LIST_JSON)
        json_end(list->json);
    if (list->form != LIST_TABLE && list->form != LIST_VERBOSE)
        return;
    puts(list->width == WIDTH_ALL ? "----------- ----------- -----" : "---------");
    for (size_t i = 0; i < LISTED_METHODS && list->methods[i].entries > 0; i++)
        print_total(list, &list->methods[i], list->methods[i].method.text);
    print_total(list, &list->all, "total");
    if (list->form == LIST_VERBOSE && comment.size > 0) {
        fputs("Comment: ", stdout);
        print_escaped(stdout, (const char *)comment.data, comment.size);
        putchar('\n');
    }
}
