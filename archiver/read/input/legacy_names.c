#include "archiver/read/input/legacy_names.h"

#include <stdlib.h>

/* Reads the environment and not setlocale(), so that it works where the locale is not installed. */
static const char *locale_name(void)
{
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *name = getenv(variables[i]);
        if (name != NULL && *name != '\0')
            return name;
    }
    return NULL;
}

bool legacy_names_start(name_decoder *names, const open_settings *settings, failure *why)
{
    return name_decoder_start(names, settings->encoding, locale_name(), why);
}

span legacy_names_as_told(name_decoder *names, span raw)
{
    failure ignored;
    return names->chosen.name != NULL && !span_is_utf8(raw) &&
                   utf8_convert(names->chosen.converter, (const char *)raw.data, raw.size,
                                &names->text, &ignored)
               ? span_of_buffer(&names->text)
               : raw;
}

void legacy_names_report(const name_decoder *names, report *log)
{
    const name_encoding *judged = &names->judged;
    const name_encoding *last_resort = &names->last_resort;
    if (log == NULL || !(judged->was_used || last_resort->was_used))
        return;
    report_remark(log, SEVERITY_NOTE, REMEDY_CODE_PAGE_OF_NAMES,
                  "some names are not UTF-8, and were read as %s%s%s",
                  judged->was_used ? judged->name : "",
                  judged->was_used && last_resort->was_used ? " or " : "",
                  last_resort->was_used ? last_resort->name : "");
}
