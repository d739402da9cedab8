#include "archiver/names/selection.h"

#include "archiver/names/glob.h"
#include "archiver/names/paths.h"

#include <stdlib.h>
#include <string.h>

static bool is_spelling_excluded(const exclusions *rules, const spellings *name)
{
    for (size_t i = 0; i < rules->globs.count; i++) {
        if (glob_matches_any_level(rules->globs.items[i], name))
            return true;
    }
    return rules->mac_metadata &&
           (glob_matches_any_level("__MACOSX", name) || glob_matches_any_level(".DS_Store", name));
}

bool is_excluded(const exclusions *rules, const char *name)
{
    if (rules->globs.count == 0 && !rules->mac_metadata)
        return false;
    spellings spelled = spellings_of(name_without_root(name));
    const bool is_out = is_spelling_excluded(rules, &spelled);
    spellings_free(&spelled);
    return is_out;
}

/* A character that is not ASCII has other spellings, and may combine with the one before it. */
span pattern_prefix(const pattern *of)
{
    const char *text = of->text.given;
    size_t length = 0;
    while (text[length] != '\0' && (uint8_t)text[length] < 0x80 &&
           !(of->is_glob && strchr("*?[\\", text[length]) != NULL))
        length++;
    length -= length > 0 && (uint8_t)text[length] >= 0x80;
    while (length > 0 && text[length - 1] == '/')
        length--;
    return (span){(const uint8_t *)text, length};
}

static size_t length_without_slash(const char *text)
{
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == '/')
        length--;
    return length;
}

static bool add_pattern(selection *chosen, const char *typed, bool literal, failure *why)
{
    const char *text = name_without_root(typed);
    const size_t length = length_without_slash(text);
    if (name_table_find(&chosen->by_text, text, length) != NULL)
        return true;
    const uint32_t index = (uint32_t)chosen->count++;
    pattern *added = &chosen->patterns[index];
    *added = (pattern){.typed = typed,
                       .text = spellings_of(text),
                       .is_glob = !literal && glob_has_wildcards(text)};
    chosen->glob_count += added->is_glob;
    if (!name_table_set(&chosen->by_text, text, length, index, why))
        return false;
    if (added->text.is_ascii)
        return true;
    const char *nfc = nfc_of(&added->text);
    const uint32_t *twin = name_table_find(&chosen->by_nfc, nfc, length_without_slash(nfc));
    added->next_twin = twin != NULL ? &chosen->patterns[*twin] : NULL;
    return name_table_set(&chosen->by_nfc, nfc, length_without_slash(nfc), index, why);
}

bool selection_start(selection *chosen, text_list patterns, bool literal, exclusions excluded,
                     failure *why)
{
    *chosen =
        (selection){.patterns = calloc(patterns.count + 1, sizeof(pattern)), .excluded = excluded};
    if (chosen->patterns == NULL)
        return fail_memory(why);
    for (size_t i = 0; i < patterns.count; i++) {
        if (!add_pattern(chosen, patterns.items[i], literal, why))
            return false;
    }
    return true;
}

/* The table's next pattern that is the name, or a folder above it. `length` starts at 0. */
static pattern *next_named(const selection *chosen, const name_table *table, const char *name,
                           size_t *length)
{
    while (table->count > 0 && name[*length] != '\0') {
        *length += 1 + strcspn(name + *length + 1, "/");
        const uint32_t *found = name_table_find(table, name, *length);
        if (found != NULL)
            return &chosen->patterns[*found];
    }
    return NULL;
}

bool selection_needs_preview(const selection *chosen)
{
    return chosen->glob_count > 0 || chosen->by_nfc.count > 0;
}

static void take_literally(selection *chosen, pattern *named)
{
    chosen->glob_count -= named->is_glob;
    named->is_glob = false;
}

void selection_preview_spelling(selection *chosen, const entry *candidate)
{
    if (chosen->by_nfc.count == 0)
        return;
    const char *name = name_without_root(candidate->name);
    pattern *named;
    for (size_t at = 0; (named = next_named(chosen, &chosen->by_text, name, &at));)
        named->is_exact = true;
}

bool selection_matches_twin(const selection *chosen, const entry *candidate)
{
    if (chosen->by_nfc.count == 0)
        return false;
    spellings name = spellings_of(name_without_root(candidate->name));
    bool matches = false;
    const pattern *named;
    for (size_t at = 0; (named = next_named(chosen, &chosen->by_nfc, nfc_of(&name), &at));) {
        for (; named != NULL; named = named->next_twin)
            matches |= !named->is_exact;
    }
    spellings_free(&name);
    return matches;
}

void selection_preview(selection *chosen, const entry *candidate)
{
    if (!selection_needs_preview(chosen))
        return;
    selection_preview_spelling(chosen, candidate);
    spellings name = spellings_of(name_without_root(candidate->name));
    pattern *named;
    for (size_t at = 0; (named = next_named(chosen, &chosen->by_text, name.given, &at));)
        take_literally(chosen, named);
    for (size_t at = 0; (named = next_named(chosen, &chosen->by_nfc, nfc_of(&name), &at));) {
        for (; named != NULL; named = named->next_twin)
            take_literally(chosen, named);
    }
    spellings_free(&name);
}

/* Marks every pattern that matches, so that those which never do can be reported. */
static bool match_patterns(selection *chosen, const spellings *name)
{
    bool is_taken = false;
    pattern *named;
    for (size_t at = 0; (named = next_named(chosen, &chosen->by_text, name->given, &at));)
        is_taken = named->has_matched = true;
    for (size_t at = 0; (named = next_named(chosen, &chosen->by_nfc, nfc_of(name), &at));) {
        for (; named != NULL; named = named->next_twin) {
            if (!named->is_exact)
                is_taken = named->has_matched = true;
        }
    }
    for (size_t i = 0; chosen->glob_count > 0 && i < chosen->count; i++) {
        pattern *glob = &chosen->patterns[i];
        if (glob->is_glob && !(is_taken && glob->has_matched) &&
            glob_matches_start(&glob->text, name))
            is_taken = glob->has_matched = true;
    }
    return is_taken;
}

/* People type "notes.txt" for "docs/notes.txt". Without memory there is just no such hint. */
static void note_near_misses(selection *chosen, const char *name)
{
    for (const char *slash = name; (slash = strchr(slash, '/')) != NULL;) {
        slash++;
        const uint32_t *found = name_table_find(&chosen->by_text, slash, strlen(slash));
        pattern *near = found != NULL ? &chosen->patterns[*found] : NULL;
        if (near != NULL && !near->has_matched && near->in_subfolder == NULL)
            near->in_subfolder = strdup(name);
    }
}

bool selection_takes(selection *chosen, const entry *candidate)
{
    if (chosen->patterns == NULL || chosen->count == 0)
        return !is_excluded(&chosen->excluded, candidate->name);
    const char *given = name_without_root(candidate->name);
    /* Patterns that are ASCII and have no wildcards need only the name's bytes. */
    spellings name =
        selection_needs_preview(chosen) ? spellings_of(given) : (spellings){.given = given};
    const bool is_taken = match_patterns(chosen, &name);
    spellings_free(&name);
    if (!is_taken)
        note_near_misses(chosen, given);
    if (!is_taken && candidate->type == ENTRY_DIRECTORY && chosen->folder_observer != NULL)
        chosen->folder_observer(chosen->observer_context, candidate);
    return is_taken && !is_excluded(&chosen->excluded, given);
}

void selection_free(selection *chosen)
{
    for (size_t i = 0; i < chosen->count; i++) {
        spellings_free(&chosen->patterns[i].text);
        free(chosen->patterns[i].in_subfolder);
    }
    free(chosen->patterns);
    name_table_free(&chosen->by_text);
    name_table_free(&chosen->by_nfc);
}
