#include "archiver/extract/renamer.h"

#include "archiver/names/near_name.h"
#include "archiver/names/paths.h"

#include <inttypes.h>

/* The usual limit; that of eCryptfs; and two for anything stricter. */
static const size_t length_limits[] = {NAME_MAX, 143, 64, NEAR_NAME_MIN_LIMIT};

const char *renamer_recall(const renamer *names, const char *path, size_t length)
{
    const uint32_t *index = name_table_find(&names->moved, path, length);
    return index != NULL ? names->disk_paths.items[*index] : path;
}

static bool is_stand_in(const renamer *names, const char *path, size_t length)
{
    return name_table_find(&names->stand_ins, path, length) != NULL;
}

const char *renamer_foresee(renamer *names, const naming *wanted)
{
    const char *earlier = renamer_recall(names, wanted->path, wanted->length);
    if (earlier != wanted->path)
        return earlier;
    return wanted->disk_parent == NULL && !is_stand_in(names, wanted->path, wanted->length) &&
                   name_probe_knows(&names->probe, wanted->device, wanted->leaf)
               ? wanted->path
               : NULL;
}

/* The archive's path with another last component. */
static const char *sibling(renamer *names, const naming *wanted, const char *leaf, failure *why)
{
    return path_join(&names->texts, wanted->path, (size_t)(wanted->leaf - wanted->path), leaf, why);
}

static const char *record_move(renamer *names, const naming *wanted, const char *leaf, failure *why)
{
    const char *parent = wanted->disk_parent;
    const char *path = parent != NULL ? path_join(&names->texts, parent, strlen(parent), leaf, why)
                                      : sibling(names, wanted, leaf, why);
    return path != NULL && text_list_add(&names->disk_paths, path, why) &&
                   name_table_set(&names->moved, wanted->path, wanted->length,
                                  (uint32_t)names->disk_paths.count - 1, why)
               ? path
               : NULL;
}

/* Makes the rules stricter in the way that the verdict suggests. False if they cannot be. */
static bool tighten(near_rules *rules, name_verdict verdict, size_t refused_length)
{
    if (verdict == NAME_INVALID && rules->alphabet != ALPHABET_PORTABLE) {
        rules->alphabet++;
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(length_limits); i++) {
        if (length_limits[i] < refused_length) {
            rules->limit = length_limits[i];
            return true;
        }
    }
    return false;
}

/* Leaves `near` empty if the file system takes no name at all. */
static bool find_stand_in(renamer *names, const naming *wanted, int parent, const claims *taken,
                          name_verdict verdict, char near[NAME_MAX + 1], failure *why)
{
    near_rules rules = {verdict == NAME_INVALID ? ALPHABET_WINDOWS : ALPHABET_ANY, NAME_MAX, 0};
    for (;;) {
        near_name(wanted->leaf, rules, near);
        const char *path = sibling(names, wanted, near, why);
        if (path == NULL)
            return false;
        const size_t length = strlen(path);
        if (claims_find(taken, path, length).kind != CLAIM_NONE ||
            is_stand_in(names, path, length)) {
            rules.attempt++;
            continue;
        }
        verdict = name_probe_try(&names->probe, wanted->device, parent, near);
        if (verdict == NAME_ACCEPTED)
            return name_table_set(&names->stand_ins, path, length, 0, why);
        if (!tighten(&rules, verdict, strlen(near))) {
            near[0] = '\0';
            return true;
        }
    }
}

static void warn(report *log, const naming *wanted, const char *near, name_verdict verdict)
{
    /* A message has a limit, and the new name must be in it. */
    enum { MAX_SHOWN = 500 };
    const char *shown = wanted->path + wanted->length - min_size(MAX_SHOWN, wanted->length);
    while (shown > wanted->path && (*shown & 0xC0) == 0x80)
        shown++;
    report_warning(log, "%s%s: renamed to %s, since %s", shown > wanted->path ? "..." : "", shown,
                   near,
                   verdict == NAME_TOO_LONG  ? "the name is too long for the file system"
                   : verdict == NAME_INVALID ? "the file system does not allow the name"
                                             : "another entry was given the name");
}

const char *renamer_choose(renamer *names, const naming *wanted, int parent, const claims *taken,
                           report *log, failure *why)
{
    const bool is_taken = is_stand_in(names, wanted->path, wanted->length);
    const name_verdict verdict =
        is_taken ? NAME_ACCEPTED
                 : name_probe_try(&names->probe, wanted->device, parent, wanted->leaf);
    char near[NAME_MAX + 1] = "";
    if ((is_taken || verdict != NAME_ACCEPTED) &&
        !find_stand_in(names, wanted, parent, taken, verdict, near, why))
        return NULL;
    if (near[0] != '\0') {
        if (++names->renamed_count <= REPEATS_NAMED || log->names_each)
            warn(log, wanted, near, verdict);
        return record_move(names, wanted, near, why);
    }
    if (is_taken) {
        failure_set(why, FAILURE_REFUSED, "another entry was given its name");
        return NULL;
    }
    return wanted->disk_parent != NULL ? record_move(names, wanted, wanted->leaf, why)
                                       : wanted->path;
}

void renamer_report(const renamer *names, report *log)
{
    if (names->renamed_count > REPEATS_NAMED && !log->names_each)
        report_remark(log, SEVERITY_WARNING, REMEDY_NAME_EACH,
                      "%" PRIu64 " names in all were changed", names->renamed_count);
}

void renamer_free(renamer *names)
{
    name_table_free(&names->moved);
    array_free(&names->disk_paths);
    name_table_free(&names->stand_ins);
    arena_free(&names->texts);
}
