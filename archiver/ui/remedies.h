/* The words for each remedy: the option or the command that would help. */
#ifndef PLEAT_ARCHIVER_UI_REMEDIES_H
#define PLEAT_ARCHIVER_UI_REMEDIES_H

#include "formats/base/failure.h"

/* To follow a message: it begins with a semicolon, or is empty. */
const char *remedy_text(remedy advised);

typedef struct explanation {
    char text[sizeof(failure) + 128];
} explanation;

/* The failure's text with that of its remedy. */
explanation explain(const failure *why);

#endif
