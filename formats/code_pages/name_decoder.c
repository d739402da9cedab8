#include "formats/code_pages/name_decoder.h"

#include "formats/code_pages/judge.h"

/* Legacy text with more bytes beyond ASCII than this is hardly ever valid UTF-8. */
enum { MAX_CHANCE_BYTES = 12 };
/* How unlikely it is for an archive to have both legacy names and undeclared UTF-8. */
enum { MIXED_ARCHIVE_BITS = 6 };

bool name_decoder_start(name_decoder *names, const char *encoding, const char *locale, failure *why)
{
    *names = (name_decoder){.locale = locale, .chosen = {.name = encoding}};
    return encoding == NULL || utf8_converter_open(&names->chosen.converter, encoding, why);
}

typedef enum conversion { CONVERTED, NOT_CONVERTED, OUT_OF_MEMORY } conversion;

/* Into `names->text`. */
static conversion convert(name_decoder *names, name_encoding *from, span raw, failure *why)
{
    if (from->name == NULL)
        return NOT_CONVERTED;
    if ((from->converter != NULL || utf8_converter_open(&from->converter, from->name, why)) &&
        utf8_convert(from->converter, (const char *)raw.data, raw.size, &names->text, why))
        return CONVERTED;
    return why->kind == FAILURE_NO_MEMORY ? OUT_OF_MEMORY : NOT_CONVERTED;
}

bool name_decoder_observe(name_decoder *names, span raw, failure *why)
{
    if (names->page != NULL || name_sample_is_full(&names->sample) || span_is_utf8(raw))
        return true;
    const conversion result = convert(names, &names->chosen, raw, why);
    return result == NOT_CONVERTED ? name_sample_add(&names->sample, raw, why)
                                   : result == CONVERTED;
}

static bool has_legacy_names(const name_decoder *names)
{
    return names->sample.count > 0;
}

static bool judge_once(name_decoder *names, failure *why)
{
    if (names->page != NULL)
        return true;
    names->page = judge_code_page(&names->sample, names->locale, why);
    if (names->page == NULL)
        return false;
    names->judged.name = names->page->name;
    names->last_resort.name = "CP437"; /* every byte is valid in it */
    return true;
}

static bool may_be_utf8_by_chance(span raw)
{
    size_t count = 0;
    for (size_t i = 0; i < raw.size; i++)
        count += raw.data[i] >= 0x80;
    return count <= MAX_CHANCE_BYTES;
}

/* A few Chinese words in a hundred are valid UTF-8 too: "目录" in CP936 is also "Ŀ¼". Among legacy
 * names, such a name is taken in whichever way it reads better. */
static bool reads_better_as_utf8(const name_decoder *names, span raw)
{
    const uint64_t in_page = code_page_bits(names->page, span_of_buffer(&names->text), UINT64_MAX);
    return code_page_bits(NULL, raw, in_page) + MIXED_ARCHIVE_BITS < in_page;
}

static bool guess(name_decoder *names, span raw, span *name, failure *why)
{
    const bool is_valid = span_is_utf8(raw);
    if (is_valid && !(has_legacy_names(names) && may_be_utf8_by_chance(raw)))
        return true;
    if (!name_decoder_observe(names, raw, why))
        return false;
    if (names->is_first_pass)
        return true;
    if (!judge_once(names, why))
        return false;
    name_encoding *used = &names->judged;
    conversion result = convert(names, used, raw, why);
    if (result == NOT_CONVERTED && !is_valid) {
        used = &names->last_resort;
        result = convert(names, used, raw, why);
    }
    /* On a system without code pages, the bytes stay as they are. */
    if (result != CONVERTED || (is_valid && reads_better_as_utf8(names, raw)))
        return result != OUT_OF_MEMORY;
    used->was_used = true;
    *name = span_of_buffer(&names->text);
    return true;
}

bool name_decoder_run(name_decoder *names, span raw, span *name, failure *why)
{
    *name = raw;
    if (text_is_ascii((const char *)raw.data, raw.size))
        return true;
    const conversion result = convert(names, &names->chosen, raw, why);
    if (result != CONVERTED)
        return result == NOT_CONVERTED && guess(names, raw, name, why);
    *name = span_of_buffer(&names->text);
    return true;
}

void name_decoder_begin_first_pass(name_decoder *names)
{
    names->is_first_pass = names->page == NULL;
}

bool name_decoder_end_first_pass(name_decoder *names)
{
    const bool has_left_names = names->is_first_pass && has_legacy_names(names);
    names->is_first_pass = false;
    return has_left_names;
}

static void close_encoding(const name_encoding *encoding)
{
    if (encoding->converter != NULL)
        iconv_close(encoding->converter);
}

void name_decoder_free(name_decoder *names)
{
    close_encoding(&names->chosen);
    close_encoding(&names->judged);
    close_encoding(&names->last_resort);
    buffer_free(&names->sample.words);
    buffer_free(&names->text);
}
