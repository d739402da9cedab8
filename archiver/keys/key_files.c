#include "archiver/keys/key_files.h"

#include "archiver/fs/text_file.h"
#include "formats/keys/key_text.h"

#include <sodium/utils.h>
#include <stdio.h>
#include <unistd.h>

/* Adds and counts the key of a line, unless the line is a comment. */
typedef bool line_parser(span line, key_set *keys, failure *why);

static void wipe_identities(key_set *keys)
{
    if (keys->identities.items != NULL)
        sodium_memzero(keys->identities.items, keys->identities.capacity * sizeof(age_identity));
    array_free(&keys->identities);
}

void key_set_wipe(key_set *keys)
{
    wipe_identities(keys);
    array_free(&keys->recipients);
    array_free(&keys->signers);
    sodium_memzero(keys, sizeof *keys);
}

static bool parse_recipient(span line, key_set *keys, failure *why)
{
    age_recipient key;
    keys->count++;
    return age_parse_recipient(line, &key, why) && array_push(&keys->recipients, key, why);
}

/* The array is copied to grow, since realloc() would leave the old secrets behind. */
static bool parse_identity(span line, key_set *keys, failure *why)
{
    __typeof__(keys->identities) larger = {0};
    if (!array_reserve(&larger, keys->identities.count + 1, why))
        return false;
    FOR_EACH (each, &keys->identities)
        larger.items[larger.count++] = *each;
    wipe_identities(keys);
    keys->identities = larger;
    keys->count++;
    if (!age_parse_identity(line, &larger.items[larger.count], why))
        return false;
    keys->identities.count++;
    return true;
}

static bool parse_signer(span line, key_set *keys, failure *why)
{
    signer_key key;
    if (minisign_is_comment(line))
        return true;
    keys->count++;
    return minisign_parse_public(line, &key, why) && array_push(&keys->signers, key, why);
}

static bool parse_signing_key(span line, key_set *keys, failure *why)
{
    return minisign_is_comment(line) ||
           (minisign_parse_secret(line, &keys->locked, why) &&
            (++keys->count == 1 || fail(why, FAILURE_REFUSED, "only one key can sign")));
}

static bool parse_lines(const char *name, span text, line_parser *parse, key_set *keys,
                        failure *why)
{
    const size_t before = keys->count;
    key_lines lines = {.rest = text};
    for (span line; key_lines_next(&lines, &line);) {
        if (parse(line, keys, why))
            continue;
        char place[32];
        snprintf(place, sizeof place, "line %zu", lines.number);
        if (lines.number > 1 || lines.rest.size > 0)
            failure_prefix(why, place);
        failure_prefix(why, name);
        return false;
    }
    return keys->count > before || fail(why, FAILURE_REFUSED, "%s: it holds no key", name);
}

static bool parse_file(const char *path, line_parser *parse, key_set *keys, failure *why)
{
    buffer text = {0};
    bool ok = text_file_read(path, false, &text, why);
    if (!ok && why->kind == FAILURE_REFUSED)
        failure_set(why, FAILURE_REFUSED, "%s: it is no key file, since it is not text", path);
    ok = ok && parse_lines(path, span_of_buffer(&text), parse, keys, why);
    free_secrets(&text);
    return ok;
}

/* The first line of an argument that is no file's name; else nothing. */
static span text_in_place_of_file(const char *given)
{
    key_lines lines = {.rest = span_of_text(given)};
    span line;
    return access(given, F_OK) != 0 && key_lines_next(&lines, &line) ? line : (span){0};
}

static bool looks_like_minisign_key(span text)
{
    return text.size > SIGNER_KEY_SIZE && memcmp(text.data, "RW", 2) == 0 &&
           memchr(text.data, '.', text.size) == NULL;
}

static bool refuse_secret_argument(const char *option, failure *why)
{
    return fail(why, FAILURE_REFUSED,
                "%s takes a file, and not the key itself, since others can see arguments", option);
}

bool read_recipients(const char *given, const char *option, key_set *keys, failure *why)
{
    return age_looks_like_key(text_in_place_of_file(given))
               ? parse_lines(option, span_of_text(given), parse_recipient, keys, why)
               : parse_file(given, parse_recipient, keys, why);
}

bool read_signers(const char *given, const char *option, key_set *keys, failure *why)
{
    return looks_like_minisign_key(text_in_place_of_file(given))
               ? parse_lines(option, span_of_text(given), parse_signer, keys, why)
               : parse_file(given, parse_signer, keys, why);
}

bool read_identities(const char *path, const char *option, key_set *keys, failure *why)
{
    return age_looks_like_key(text_in_place_of_file(path))
               ? refuse_secret_argument(option, why)
               : parse_file(path, parse_identity, keys, why);
}

static bool unlock(const stored_signing_key *stored, password *secret, signing_key *key,
                   failure *why)
{
    const span empty = span_of_text("");
    if (!stored->needs_password)
        return minisign_unlock(stored, empty, key, why);
    do {
        span typed;
        /* minisign allows an empty password, which password_get() does not. */
        if (!password_get(secret, false, &typed, why))
            return why->kind == FAILURE_PASSWORD &&
                   minisign_unlock(stored, empty, key, &(failure){0});
        if (minisign_unlock(stored, typed, key, why))
            return true;
    } while (why->kind == FAILURE_PASSWORD && password_try_again(secret));
    return false;
}

bool read_signing_key(const char *path, const char *option, password *secret, signing_key *key,
                      failure *why)
{
    if (looks_like_minisign_key(text_in_place_of_file(path)))
        return refuse_secret_argument(option, why);
    key_set stored = {0};
    bool ok = parse_file(path, parse_signing_key, &stored, why);
    if (ok && !(ok = unlock(&stored.locked, secret, key, why)))
        failure_prefix(why, path);
    key_set_wipe(&stored);
    return ok;
}
