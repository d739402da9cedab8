#include "archiver/ui/json.h"

#include "archiver/ui/text.h"
#include "formats/base/utf8.h"

#include <string.h>

/* The pieces are a few bytes long, and fputs() or printf() would take most of a listing's time. */
static void put(const char *text)
{
    for (FILE *to = stdout; *text != '\0'; text++)
        putc_unlocked(*text, to);
}

/* Writes the separator and the key, and then `text`, which is the value or its beginning. */
static void put_value(json_writer *json, const char *key, const char *text)
{
    if (key == NULL && json->depth == 1)
        put(json->needs_comma ? ",\n  " : "\n  ");
    else
        put(!json->has_begun ? "{" : json->needs_comma ? ", " : "");
    json->has_begun = json->needs_comma = true;
    if (key != NULL) {
        put("\"");
        put(key);
        put("\": ");
    }
    put(text);
}

void json_begin(json_writer *json, const char *key, json_nesting kind)
{
    put_value(json, key, kind == JSON_ARRAY ? "[" : "{");
    json->arrays = json->arrays << 1 | (kind == JSON_ARRAY);
    json->depth++;
    json->needs_comma = false;
}

void json_end(json_writer *json)
{
    put(!(json->arrays & 1) ? "}" : json->depth == 1 ? "\n]" : "]");
    json->arrays >>= 1;
    json->depth--;
    json->needs_comma = true;
}

void json_finish(json_writer *json)
{
    put(json->has_begun ? "}\n" : "{}\n");
}

void json_null(json_writer *json, const char *key)
{
    put_value(json, key, "null");
}

void json_boolean(json_writer *json, const char *key, bool value)
{
    put_value(json, key, value ? "true" : "false");
}

void json_number(json_writer *json, const char *key, uint64_t value)
{
    put_value(json, key, decimal_digits(value, &(short_text){""}));
}

void json_number_or_null(json_writer *json, const char *key, bool is_known, uint64_t value)
{
    put_value(json, key, is_known ? decimal_digits(value, &(short_text){""}) : "null");
}

void json_signed(json_writer *json, const char *key, int64_t value)
{
    put_value(json, key, value < 0 ? "-" : "");
    put(decimal_digits(value < 0 ? -(uint64_t)value : (uint64_t)value, &(short_text){""}));
}

void json_decimal(json_writer *json, const char *key, double value, int places)
{
    put_value(json, key, "");
    printf("%.*f", places, value);
}

void json_text(json_writer *json, const char *key, span text)
{
    put_value(json, key, "\"");
    print_escaped_for_json(stdout, (const char *)text.data, text.size);
    put("\"");
}

void json_string(json_writer *json, const char *key, const char *text)
{
    if (text != NULL)
        json_text(json, key, span_of_text(text));
    else
        json_null(json, key);
}

void json_hex(json_writer *json, const char *key, const void *bytes, size_t size)
{
    put_value(json, key, "\"");
    print_hex(stdout, bytes, size);
    put("\"");
}

void json_entry_name(json_writer *json, const entry *named)
{
    const bool is_directory = named->type == ENTRY_DIRECTORY;
    put_value(json, "name", "\"");
    print_escaped_for_json(stdout, named->name, named->name_length);
    put(is_directory ? "/\"" : "\"");
    if (utf8_is_valid(named->name, named->name_length))
        return;
    put_value(json, "name_hex", "\"");
    print_hex(stdout, (const uint8_t *)named->name, named->name_length);
    put(is_directory ? "2f\"" : "\"");
}

void json_signer(json_writer *json, const signer_key *signer)
{
    if (signer == NULL) {
        json_null(json, "signed_by");
        return;
    }
    const signer_text named = minisign_spell(signer);
    json_begin(json, "signed_by", JSON_OBJECT);
    json_string(json, "id", named.id);
    json_string(json, "key", named.key);
    json_end(json);
}

void json_placeholders(json_writer *json, const json_placeholder *members)
{
    static const char *const texts[] = {
        [JSON_EMPTY_ARRAY] = "[]", [JSON_ZERO] = "0", [JSON_FALSE] = "false", [JSON_NULL] = "null"};
    for (; members->key != NULL; members++)
        put_value(json, members->key, texts[members->value]);
}
