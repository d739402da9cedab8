#include "formats/code_pages/judge.h"

#include "formats/base/utf8.h"

#include <string.h>

enum {
    /* Another page must be 2^12 times as likely as the locale's, and twice more for each word,
     * since the locale's language may have only a relative among the tables. */
    LOCALE_BITS = 12,
    LOCALE_BITS_PER_WORD = 1,
    /* For each byte of a word that is not valid in a page. Such a word does not rule the page out,
     * since some writers cut long names in the middle of a character. */
    INVALID_BYTE_BITS = 20,
};

/* A sample as one code page has it. */
typedef struct reading {
    buffer text;
    buffer word;
    uint64_t invalid_bytes;
} reading;

static bool read_words(const name_sample *sample, iconv_t converter, reading *into, failure *why)
{
    into->text.size = 0;
    into->invalid_bytes = 0;
    for (size_t at = 0; at < sample->words.size;) {
        const char *word = (const char *)sample->words.data + at;
        const size_t length = strlen(word);
        if (utf8_convert(converter, word, length, &into->word, why)) {
            /* With its NUL, which parts it from the next. */
            if (!buffer_append(&into->text, into->word.data, into->word.size + 1, why))
                return false;
        } else if (why->kind == FAILURE_NO_MEMORY) {
            return false;
        } else {
            into->invalid_bytes += length;
        }
        at += length + 1;
    }
    return true;
}

typedef struct verdict {
    const code_page *page;
    uint64_t bits;
} verdict;

/* Makes `page` the verdict if it takes fewer bits. A page that the system lacks is passed over. */
static bool try_page(const name_sample *sample, const code_page *page, uint64_t handicap_bits,
                     reading *scratch, verdict *best, failure *why)
{
    iconv_t converter;
    if (!utf8_converter_open(&converter, page->name, why))
        return why->kind != FAILURE_NO_MEMORY;
    const bool ok = read_words(sample, converter, scratch, why);
    iconv_close(converter);
    uint64_t bits = handicap_bits + scratch->invalid_bytes * INVALID_BYTE_BITS;
    if (!ok || bits >= best->bits)
        return ok;
    bits += code_page_bits(page, span_of_buffer(&scratch->text), best->bits - bits);
    if (bits < best->bits)
        *best = (verdict){page, bits};
    return true;
}

const code_page *judge_code_page(const name_sample *sample, const char *locale, failure *why)
{
    const code_page *local = code_page_of_locale(locale);
    const uint64_t locale_bits = LOCALE_BITS + LOCALE_BITS_PER_WORD * (uint64_t)sample->count;
    verdict best = {&code_pages[0], UINT64_MAX};
    reading scratch = {0};
    bool ok = buffer_reserve(&scratch.text, sample->words.size, why) &&
              (local == NULL || try_page(sample, local, 0, &scratch, &best, why));
    for (size_t i = 0; ok && i < code_page_count; i++) {
        const code_page *page = &code_pages[i];
        ok = page == local ||
             try_page(sample, page, locale_bits + page->rarity_bits, &scratch, &best, why);
    }
    buffer_free(&scratch.text);
    buffer_free(&scratch.word);
    return ok ? best.page : NULL;
}
