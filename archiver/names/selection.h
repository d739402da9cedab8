/* Which entries of an archive a command is about. */
#ifndef PLEAT_ARCHIVER_SELECTION_H
#define PLEAT_ARCHIVER_SELECTION_H

#include "archiver/names/name_table.h"
#include "archiver/names/nfc.h"
#include "archiver/names/text_list.h"
#include "formats/entry.h"

typedef struct exclusions {
    text_list globs;
    bool mac_metadata;
} exclusions;

bool is_excluded(const exclusions *rules, const char *name);

typedef struct pattern {
    const char *typed;
    spellings text;            /* without "./" in front */
    struct pattern *next_twin; /* another pattern that is the same in NFC */
    char *in_subfolder; /* while it has not matched: the first name that ends in it; or NULL */
    bool is_glob;
    bool is_exact; /* an entry has these very bytes, so the other spelling is not meant */
    bool has_matched;
} pattern;

/* What all names that the pattern matches begin with. */
span pattern_prefix(const pattern *of);

typedef struct selection {
    pattern *patterns; /* none means every entry */
    size_t count;
    size_t glob_count;
    name_table by_text; /* both leave out a closing slash */
    name_table by_nfc;  /* only the patterns that are not ASCII */
    exclusions excluded;
    bool has_sought_spellings; /* for a reader that previews only when it must */
    /* Optional. Hears of each folder that no pattern takes, since a chosen entry may lie in it. */
    void (*folder_observer)(void *context, const entry *folder);
    void *observer_context;
} selection;

/* With `literal`, no character is special. Free the selection whatever the result. */
bool selection_start(selection *chosen, text_list patterns, bool literal, exclusions excluded,
                     failure *why);
/* Shown each name in advance, it takes a pattern that is exactly an entry's name for that name
 * alone: not as a glob, and not for the same name in another Unicode spelling. */
void selection_preview(selection *chosen, const entry *candidate);
/* Whether a preview could still change anything. */
bool selection_needs_preview(const selection *chosen);
/* The half of the preview that is about spellings. */
void selection_preview_spelling(selection *chosen, const entry *candidate);
/* Whether a pattern that no entry has matched exactly so far is the name in another spelling. */
bool selection_matches_twin(const selection *chosen, const entry *candidate);
bool selection_takes(selection *chosen, const entry *candidate);
void selection_free(selection *chosen);

#endif
