/* Turns names whose encoding an archive does not declare into UTF-8. The first of these applies:
 * the encoding that the user chose, the bytes as they are if they are UTF-8, and the code page that
 * suits the archive's names best. Only among legacy names is short, valid UTF-8 ever doubted.
 *
 * Show every such name to name_decoder_observe() first, then decode each. The code page is judged
 * when the first name needs it, from that name and those observed so far, and then stays, so that
 * one folder never gets two spellings. A reader that cannot look ahead just leaves the first step
 * out. One thread at a time may use a decoder. */
#ifndef PLEAT_FORMATS_CODE_PAGES_NAME_DECODER_H
#define PLEAT_FORMATS_CODE_PAGES_NAME_DECODER_H

#include "formats/base/utf8.h"
#include "formats/code_pages/code_page.h"
#include "formats/code_pages/name_sample.h"

typedef struct name_encoding {
    const char *name;  /* NULL if there is none */
    iconv_t converter; /* opened on first use */
    bool was_used;     /* for a guess, so never the chosen encoding */
} name_encoding;

/* A zeroed decoder has no chosen encoding and no locale. */
typedef struct name_decoder {
    const char *locale;
    name_sample sample;
    bool is_first_pass;
    const code_page *page; /* NULL until it is judged */
    name_encoding chosen;
    name_encoding judged;
    name_encoding last_resort; /* for a name that is not valid in the judged page */
    buffer text;
} name_decoder;

/* Either may be NULL. `locale` is a name such as "ru_RU.UTF-8". Fails if `encoding` is unknown. */
bool name_decoder_start(name_decoder *names, const char *encoding, const char *locale,
                        failure *why);
/* Both fail only when memory runs out. `name` is valid until the next call, and as long as `raw`.
 * Look for backslashes only in the result: Shift-JIS has that byte inside characters. */
bool name_decoder_observe(name_decoder *names, span raw, failure *why);
bool name_decoder_run(name_decoder *names, span raw, span *name, failure *why);

/* For a reader that expects no legacy names, and would rather read twice if there are some than
 * always look ahead. Between these calls, name_decoder_run() observes the names that need a guess
 * and leaves them as they are. The second says whether all names have to be decoded again. */
void name_decoder_begin_first_pass(name_decoder *names);
bool name_decoder_end_first_pass(name_decoder *names);

/* Whether the first pass can stop, since further names would not be observed. */
static inline bool name_decoder_has_seen_enough(const name_decoder *names)
{
    return names->is_first_pass && name_sample_is_full(&names->sample);
}

void name_decoder_free(name_decoder *names);

#endif
