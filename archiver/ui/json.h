/* Writes one JSON object to standard output, and places all of its punctuation. An array that is a
 * member of that top-level object gets a line for each element.
 *
 * Each value takes a `key`, which is NULL for an element of an array and must need no escapes. One
 * thread at a time may write. */
#ifndef PLEAT_ARCHIVER_UI_JSON_H
#define PLEAT_ARCHIVER_UI_JSON_H

#include "formats/entry.h"
#include "formats/keys/minisign.h"

/* A zeroed writer is ready for the first member of the top-level object. */
typedef struct json_writer {
    bool has_begun;   /* the top-level object's opening brace is written */
    bool needs_comma; /* the innermost open object or array has a value already */
    unsigned depth;   /* counts the objects and arrays that are open inside the top-level object */
    uint64_t arrays;  /* a bit for each of them, set for an array; the innermost has bit 0 */
} json_writer;

typedef enum json_nesting { JSON_OBJECT, JSON_ARRAY } json_nesting;

void json_begin(json_writer *json, const char *key, json_nesting kind);
/* Closes the innermost object or array that json_begin() has opened. */
void json_end(json_writer *json);
/* Closes the top-level object, and ends the line. */
void json_finish(json_writer *json);

void json_null(json_writer *json, const char *key);
void json_boolean(json_writer *json, const char *key, bool value);
void json_number(json_writer *json, const char *key, uint64_t value);
void json_number_or_null(json_writer *json, const char *key, bool is_known, uint64_t value);
void json_signed(json_writer *json, const char *key, int64_t value);
void json_decimal(json_writer *json, const char *key, double value, int places);
/* A NULL text is written as null. A byte that is not UTF-8 becomes U+FFFD. */
void json_string(json_writer *json, const char *key, const char *text);
/* The same for a text that may have a NUL inside. */
void json_text(json_writer *json, const char *key, span text);
void json_hex(json_writer *json, const char *key, const void *bytes, size_t size);
/* Writes the member "name", and "name_hex" with the exact bytes if the name is not UTF-8. */
void json_entry_name(json_writer *json, const entry *named);
/* Writes the member "signed_by", which is null for a NULL signer. */
void json_signer(json_writer *json, const signer_key *signer);

/* A member with the value that stands for "no results". */
typedef struct json_placeholder {
    const char *key;
    enum { JSON_EMPTY_ARRAY, JSON_ZERO, JSON_FALSE, JSON_NULL } value;
} json_placeholder;

/* `members` ends with a NULL key. */
void json_placeholders(json_writer *json, const json_placeholder *members);

#endif
