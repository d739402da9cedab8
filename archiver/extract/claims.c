#include "archiver/extract/claims.h"

#include "archiver/names/paths.h"

/* A claim is packed into a table's value, with its kind in the low bits. */
enum { KIND_BITS = 2, KIND_MASK = (1 << KIND_BITS) - 1 };

claim claims_find(const claims *taken, const char *path, size_t length)
{
    const uint32_t *value = name_table_find(&taken->by_path, path, length);
    return value != NULL ? (claim){(claim_kind)(*value & KIND_MASK), *value >> KIND_BITS}
                         : (claim){CLAIM_NONE, 0};
}

static bool add(claims *taken, const char *path, size_t length, claim made, failure *why)
{
    return name_table_set(&taken->by_path, path, length, made.number << KIND_BITS | made.kind, why);
}

bool claims_add_folder(claims *taken, const char *path, size_t length, uint32_t index, failure *why)
{
    return add(taken, path, length, (claim){CLAIM_FOLDER, index}, why);
}

/* The empty prefix has the number 0, and is not in the table. */
static bool find_prefix(const claims *taken, const entry *named, uint64_t strip, uint32_t *number)
{
    const uint32_t *found = strip > 0 ? name_table_find(&taken->prefixes, named->name,
                                                        name_stripped_length(named, strip))
                                      : NULL;
    *number = found != NULL ? *found : 0;
    return found != NULL || strip == 0;
}

bool claims_add_file(claims *taken, const char *path, size_t length, const entry *described,
                     uint64_t strip, failure *why)
{
    claim made = {.kind = described->type == ENTRY_SYMLINK ? CLAIM_SYMLINK : CLAIM_FILE};
    if (!find_prefix(taken, described, strip, &made.number)) {
        const size_t stripped = name_stripped_length(described, strip);
        const char *prefix = arena_text(&taken->prefix_texts, described->name, stripped, why);
        made.number = (uint32_t)taken->prefixes.count + 1;
        if (prefix == NULL || !name_table_set(&taken->prefixes, prefix, stripped, made.number, why))
            return false;
    }
    return add(taken, path, length, made, why);
}

void claims_release(claims *taken, const char *path, size_t length)
{
    *name_table_find(&taken->by_path, path, length) = CLAIM_NONE;
}

void claims_note_outcome(claims *taken, const entry *described, const failure *outcome)
{
    const bool has_failed = outcome->kind != FAILURE_NONE;
    if (!has_failed && taken->failed.count == 0)
        return;
    const char *name = name_without_root(described->name);
    const size_t length = strlen(name);
    uint32_t *known = name_table_find(&taken->failed, name, length);
    if (known != NULL) {
        *known = has_failed;
    } else if (has_failed) {
        failure ignored;
        const char *copy = arena_text(&taken->failed_texts, name, length, &ignored);
        taken->has_lost_a_failure |=
            copy == NULL || !name_table_set(&taken->failed, copy, length, true, &ignored);
    }
}

bool claims_hold_entry(const claims *taken, const char *path, size_t length, const entry *named,
                       uint64_t strip)
{
    const claim found = claims_find(taken, path, length);
    const char *name = name_without_root(named->name);
    const uint32_t *has_failed = name_table_find(&taken->failed, name, strlen(name));
    uint32_t prefix;
    return (found.kind == CLAIM_FILE || found.kind == CLAIM_SYMLINK) &&
           find_prefix(taken, named, strip, &prefix) && prefix == found.number &&
           !taken->has_lost_a_failure && (has_failed == NULL || !*has_failed);
}

void claims_free(claims *taken)
{
    name_table_free(&taken->by_path);
    name_table_free(&taken->prefixes);
    arena_free(&taken->prefix_texts);
    name_table_free(&taken->failed);
    arena_free(&taken->failed_texts);
}
