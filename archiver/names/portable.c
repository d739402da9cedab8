#include "archiver/names/portable.h"

#include "archiver/names/paths.h"
#include "formats/base/utf8.h"

#include <stdlib.h>
#include <strings.h>
#include <utf8proc.h>

bool is_dos_device(const char *name, size_t length)
{
    const bool is_numbered = length > 3 && name[3] >= '0' && name[3] <= '9';
    const size_t stem = is_numbered ? 4 : 3;
    if (length < stem || (length > stem && name[stem] != '.'))
        return false;
    for (const char *word = is_numbered ? "COMLPT" : "CONPRNAUXNUL"; *word != '\0'; word += 3) {
        if (strncasecmp(name, word, 3) == 0)
            return true;
    }
    return false;
}

const char *portability_flaw(const char *name, size_t length)
{
    static const bool is_reserved[256] = {['"'] = true, ['*'] = true, [':'] = true,  ['<'] = true,
                                          ['>'] = true, ['?'] = true, ['\\'] = true, ['|'] = true};
    for (size_t i = 0; i < length; i++) {
        if (is_reserved[(uint8_t)name[i]] || (uint8_t)name[i] < ' ')
            return "a reserved character";
    }
    if (length > 0 && (name[length - 1] == '.' || name[length - 1] == ' '))
        return "it ends in a dot or a space";
    if (is_dos_device(name, length))
        return "a device's name";
    return text_is_ascii(name, length) || utf8_is_valid(name, length) ? NULL : "not UTF-8";
}

bool fold_name(const char *path, buffer *folded, failure *why)
{
    utf8proc_uint8_t *mapped = NULL;
    if (!text_is_ascii(path, strlen(path)))
        utf8proc_map((const utf8proc_uint8_t *)path, 0, &mapped,
                     UTF8PROC_NULLTERM | UTF8PROC_COMPOSE | UTF8PROC_CASEFOLD);
    const char *text = mapped != NULL ? (const char *)mapped : path;
    folded->size = 0;
    const bool ok = buffer_append_text(folded, text, strlen(text), why);
    if (ok)
        path_fold_case((char *)folded->data);
    free(mapped);
    return ok;
}
