#include "archiver/ui/totals.h"

#include "archiver/codecs/codec.h"

#include <stdio.h>

/* A name from the archive is anyone's text, so all but the characters of a real one are masked. */
static char *put_plugin_name(char *to, const char *name, size_t max_length)
{
    for (size_t i = 0; name[i] != '\0' && i < max_length; i++)
        *to++ = (char)(name[i] > ' ' && name[i] < 0x7F ? name[i] : '?');
    return to;
}

method_label method_of(const entry *described)
{
    method_label method = {NO_METHOD_LABEL};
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

method_label method_with_unwrapper(const entry *described)
{
    if (described->unwrapper == NULL)
        return method_of(described);
    method_label both = {""};
    char *end = put_plugin_name(both.text, described->unwrapper, CODEC_NAME_MAX);
    *end = '>';
    put_plugin_name(end + 1, method_of(described).text, METHOD_NAME_MAX);
    return both;
}

const char *cipher_name(cipher_kind cipher)
{
    static const char *const names[] = {[CIPHER_AES128] = "aes128",
                                        [CIPHER_AES192] = "aes192",
                                        [CIPHER_AES256] = "aes256",
                                        [CIPHER_ZIPCRYPTO] = "zipcrypto",
                                        [CIPHER_XCHACHA20] = "xchacha20-poly1305",
                                        [CIPHER_UNSUPPORTED] = "unsupported"};
    return names[cipher];
}

void method_totals_add(method_totals *totals, const method_label *method, const entry *described)
{
    size_t i = 0;
    while (i < totals->count && strcmp(totals->items[i].method.text, method->text) != 0)
        i++;
    if (i == LISTED_METHODS)
        totals->items[--i].method = (method_label){"others"};
    else if (i == totals->count)
        totals->items[totals->count++].method = *method;
    total_add(&totals->items[i].total, total_of(described));
}
