#include "formats/code_pages/code_page.h"

#include <string.h>

const code_page code_pages[] = {
    /* The OEM pages, in which DOS and Windows store names. */
    {"CP437", 0, " de fr es it nl sv ", ""},
    {"CP850", 0, " de fr es it nl sv pt ca da is sq ",
     " de fr es it pt nl da sv nb nn no fi is ca eu gl af "},
    {"CP866", 0, " ru uk bg ", " ru uk be bg kk ky mn tt "},
    {"CP932", 0, " ja ", " ja "},
    {"CP950", 1, " zh_TW ", " zh_TW zh_HK zh_MO "},
    {"CP936", 0, " zh_CN zh_TW ", " zh "},
    {"CP949", 1, " ko ", " ko "},
    {"CP852", 1, " pl cs sk hu hr ro sq ", " pl cs sk hu ro hr sl sq bs "},
    {"CP857", 2, " tr ", " tr az "},
    {"CP737", 2, " el ", " el "},
    {"CP874", 5, " th ", " th "},
    {"CP862", 6, " he ", " he "},
    {"CP1256", 6, " ar ", " ar fa ur "},
    {"CP775", 7, " lt lv et ", " lt lv et "},
    {"CP855", 8, " sr ", " sr mk "},
    {"CP1258", 8, " vi ", " vi "},
    /* Cabinets have the ANSI pages, and Unix had its own before UTF-8. */
    {"CP1252", 4, " de fr es it nl sv pt ca da is sq ", ""},
    {"CP1251", 5, " ru uk bg sr ", ""},
    {"CP1250", 6, " pl cs sk hu hr ro sq ", ""},
    {"EUC-JP", 7, " ja ", ""},
    {"KOI8-R", 8, " ru ", ""},
};

const size_t code_page_count = COUNT_OF(code_pages);

static bool lists(const char *list, const char *word, size_t length)
{
    for (const char *at = strchr(list, ' '); at != NULL; at = strchr(at + 1, ' ')) {
        if (strncmp(at + 1, word, length) == 0 && at[1 + length] == ' ')
            return true;
    }
    return false;
}

const code_page *code_page_of_locale(const char *locale)
{
    for (size_t i = 0; locale != NULL && i < code_page_count; i++) {
        if (lists(code_pages[i].locales, locale, strcspn(locale, ".@")) ||
            lists(code_pages[i].locales, locale, strcspn(locale, "_.@")))
            return &code_pages[i];
    }
    return NULL;
}

uint64_t code_page_bits(const code_page *page, span text, uint64_t limit)
{
    for (size_t i = 0; i < language_count; i++) {
        const language *model = &languages[i];
        if (page == NULL || lists(page->models, model->code, strlen(model->code)))
            limit = language_bits(model, text, limit);
    }
    return limit;
}
