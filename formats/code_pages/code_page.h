/* The code pages that names are found in, and the languages that are written in each. */
#ifndef PLEAT_FORMATS_CODE_PAGES_CODE_PAGE_H
#define PLEAT_FORMATS_CODE_PAGES_CODE_PAGE_H

#include "formats/code_pages/language.h"

typedef struct code_page {
    const char *name;     /* as iconv has it */
    unsigned rarity_bits; /* the evidence that it needs to beat the commonest pages */
    const char *models;   /* the codes of languages[] that it is judged by, between spaces */
    const char *locales;  /* those whose users' Windows writes it, between spaces */
} code_page;

/* Of two that read the names equally well, the earlier is meant. */
extern const code_page code_pages[];
extern const size_t code_page_count;

/* `locale` is a name such as "ru_RU.UTF-8". NULL if it has no page, or is NULL. */
const code_page *code_page_of_locale(const char *locale);
/* language_bits() in the language that suits the text best: one of the page's, or any for NULL. */
uint64_t code_page_bits(const code_page *page, span text, uint64_t limit);

#endif
