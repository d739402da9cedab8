#include "archiver/operations/stored_copies.h"

#include "archiver/codecs/method/text.h"
#include "formats/base/utf8.h"

bool can_copy_as_stored(const copy_route *route, const entry *described)
{
    const arguments *given = route->out->work->given;
    const method_choice *choice = method_plan_match(&route->out->methods, described->name);
    const pleat_codec *codec = choice->candidates->codec;
    const writer_calls *writes = route->out->format->container->writes;
    if (archive_container(route->from) != route->out->format->container || writes->copy == NULL ||
        !writes->can_copy(described, route->prefix) || has_option(given, OPTION_ENCRYPT) ||
        has_option(given, OPTION_DECRYPT) || has_option(given, OPTION_CHECKSUM) ||
        has_option(given, OPTION_REPRODUCIBLE) || has_option(given, OPTION_LEVEL) ||
        has_option(given, OPTION_CODEC_OPTION) || has_option(given, OPTION_WITH))
        return false;
    if (described->method_name != NULL &&
        method_text_uses(described->method_name, given->values[OPTION_WITHOUT]) != NULL)
        return false;
    /* A name that --encoding has decoded gets new headers, in UTF-8. */
    if (has_option(given, OPTION_ENCODING) &&
        !text_is_ascii(described->name, described->name_length))
        return false;
    if (described->type != ENTRY_FILE ||
        (choice->glob == NULL && !has_option(given, OPTION_METHOD)))
        return true;
    return choice->count == 1 && !choice->has_own_settings && codec->id == described->method &&
           (described->method_name == NULL || strcmp(described->method_name, codec->name) == 0);
}

/* Copying an entry as it is stored needs no password, so the user is not asked for one. */
static bool has_password_of(const copy_route *route, const entry *encrypted)
{
    archive_reader *from = route->from->reader;
    password *secret = &route->out->work->secret;
    failure ignored;
    span given;
    if (!password_is_at_hand(secret) || !password_get(secret, false, &given, &ignored))
        return false;
    const span other = password_other_spelling(secret);
    return from->container->updates->opens_with(from, encrypted, given) ||
           (other.size > 0 && from->container->updates->opens_with(from, encrypted, other));
}

bool can_check_copy(const copy_route *route, const entry *original)
{
    failure ignored;
    if (original->type == ENTRY_DIRECTORY)
        return true;
    return original->cipher != CIPHER_UNSUPPORTED &&
           registry_find_decoder(&route->out->work->codecs, original, &ignored) != NULL &&
           (original->cipher == CIPHER_NONE || has_password_of(route, original));
}

static bool is_plain_copy(const copy_route *route, const entry *original)
{
    return original->cipher == CIPHER_NONE && can_copy_as_stored(route, original) &&
           can_check_copy(route, original);
}

typedef struct copy_checker {
    consumer base;
    const copy_route *route;
} copy_checker;

static admission admit_plain_copy(consumer *base, entry_request *request, failure *why)
{
    (void)why;
    return is_plain_copy(((copy_checker *)base)->route, request->entry) ? ADMIT : ADMIT_NOT;
}

/* To check a copy costs far more than to make it, so that is done first, on every core. If any
 * entry fails, each is checked again in its turn, and reported then. */
bool check_plain_copies(const copy_route *route, reading *in)
{
    if (archive_container(route->from) != route->out->format->container ||
        route->out->format->container->writes->copy == NULL)
        return false;
    copy_checker check = {{.admit = admit_plain_copy}, route};
    terminal silent;
    terminal_start_muted(&silent);
    unpack_settings settings = reading_unpack_settings(in);
    settings.allowed = route->out->settings.allowed;
    settings.log = &silent.log;
    failure ignored;
    const bool ok = route->out->format->container->reads->unpack(in->from.reader, &settings,
                                                                 &check.base, &ignored);
    return terminal_status(&silent) == EXIT_ALL_DONE && ok;
}
