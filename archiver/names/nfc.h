/* Unicode can spell "é" as one character (NFC, what keyboards type) or as a letter and an accent
 * (NFD, what macOS often stores). Names are compared in NFC, and always keep their own bytes. */
#ifndef PLEAT_ARCHIVER_NFC_H
#define PLEAT_ARCHIVER_NFC_H

#include <stdbool.h>
#include <stddef.h>

/* A text in both spellings. */
typedef struct spellings {
    const char *given;
    char *composed; /* NULL where that is the same, or where the text is not UTF-8 */
    bool is_ascii;
} spellings;

/* `text` must outlive the result. It allocates only for a text that may not be in NFC, and if that
 * fails the text counts as composed. */
spellings spellings_of(const char *text);
void spellings_free(spellings *text);

static inline const char *nfc_of(const spellings *text)
{
    return text->composed != NULL ? text->composed : text->given;
}

#endif
