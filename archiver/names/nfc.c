#include "archiver/names/nfc.h"

#include "formats/base/utf8.h"
#include "formats/base/wire.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

/* A text whose characters are all below U+0300 is in NFC: see UAX #15, "Detecting Normalization
 * Forms". This is the first byte of U+0300 in UTF-8. */
enum { FIRST_COMBINING_LEAD = 0xCC };

/* Every name that meets a glob comes here, so this takes eight bytes at a time. */
static bool is_ascii(const char *text)
{
    const size_t length = strlen(text);
    uint64_t seen = 0;
    if (length < sizeof seen)
        return text_is_ascii(text, length);
    for (size_t at = 0; at < length; at += sizeof seen)
        seen |= get64((const uint8_t *)text + min_size(at, length - sizeof seen));
    return (seen & UINT64_C(0x8080808080808080)) == 0;
}

static bool may_need_composing(const char *text)
{
    while (*text != '\0' && (uint8_t)*text < FIRST_COMBINING_LEAD)
        text++;
    return *text != '\0';
}

spellings spellings_of(const char *text)
{
    spellings both = {.given = text, .is_ascii = is_ascii(text)};
    if (both.is_ascii || !may_need_composing(text))
        return both;
    both.composed = (char *)utf8proc_NFC((const utf8proc_uint8_t *)text);
    if (both.composed != NULL && strcmp(both.composed, text) == 0)
        spellings_free(&both);
    return both;
}

void spellings_free(spellings *text)
{
    free(text->composed);
    text->composed = NULL;
}
