/* Chooses the code page in which a sample of names reads most like words of one language. */
#ifndef PLEAT_FORMATS_CODE_PAGES_JUDGE_H
#define PLEAT_FORMATS_CODE_PAGES_JUDGE_H

#include "formats/code_pages/code_page.h"
#include "formats/code_pages/name_sample.h"

/* The page of `locale`, which may be NULL, wins unless another is far more likely. Returns NULL
 * only when memory runs out. */
const code_page *judge_code_page(const name_sample *sample, const char *locale, failure *why);

#endif
