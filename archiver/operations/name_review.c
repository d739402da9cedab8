#include "archiver/operations/name_review.h"

#include "archiver/names/portable.h"
#include "formats/base/crc32.h"

#include <stdio.h>

enum { NOTE_ROOM = 700 };

/* Names that fold alike are found by sorting their hashes, which needs no copy of them. */
typedef struct reviewed_name {
    const char *name;
    uint32_t folded_hash;
} reviewed_name;

typedef struct findings {
    report *log;
    size_t count;
    size_t listed;
    char list[NOTE_ROOM];
    buffer folded[2];
} findings;

bool name_review_add(name_review *self, const char *name, failure *why)
{
    return array_push(&self->names, ((reviewed_name){name, 0}), why);
}

static void add_finding(findings *found, const char *name, size_t length, const char *flaw,
                        const char *twin)
{
    if (found->log->names_each) {
        report_note(found->log, "Windows or macOS cannot take the name %.*s (%s%s)", (int)length,
                    name, flaw, twin);
        return;
    }
    char *const end = found->list + strlen(found->list);
    const size_t room = sizeof found->list - (size_t)(end - found->list);
    found->count++;
    if (found->listed < REPEATS_NAMED &&
        (size_t)snprintf(end, room, "%s%.*s (%s%s)", found->listed > 0 ? ", " : "", (int)length,
                         name, flaw, twin) < room)
        found->listed++;
    else
        *end = '\0';
}

/* A folder is looked at once, and not again for each of the entries in it that follow. */
static void check_components(findings *found, const char *name, const char *previous)
{
    for (size_t start = 0, end; name[start] != '\0'; start = end + (name[end] == '/')) {
        end = start + strcspn(name + start, "/");
        if (previous != NULL && strncmp(name + start, previous + start, end - start) == 0 &&
            (previous[end] == '/' || previous[end] == '\0')) {
            previous = previous[end] == '/' ? previous : NULL;
            continue;
        }
        previous = NULL;
        const char *flaw = portability_flaw(name + start, end - start);
        if (flaw != NULL)
            add_finding(found, name, end, flaw, "");
    }
}

static int by_hash_and_name(const void *a, const void *b)
{
    const reviewed_name *first = a;
    const reviewed_name *second = b;
    if (first->folded_hash != second->folded_hash)
        return first->folded_hash < second->folded_hash ? -1 : 1;
    return strcmp(first->name, second->name);
}

static bool check_pair(findings *found, const reviewed_name pair[2], failure *why)
{
    if (pair[0].folded_hash != pair[1].folded_hash || strcmp(pair[0].name, pair[1].name) == 0)
        return true;
    if (!fold_name(pair[0].name, &found->folded[0], why) ||
        !fold_name(pair[1].name, &found->folded[1], why))
        return false;
    if (spans_equal(span_of_buffer(&found->folded[0]), span_of_buffer(&found->folded[1])))
        add_finding(found, pair[0].name, strlen(pair[0].name), "beside ", pair[1].name);
    return true;
}

static bool review(name_review *self, findings *found, failure *why)
{
    reviewed_name *const names = self->names.items;
    buffer *folded = found->folded;
    for (size_t i = 0; i < self->names.count; i++) {
        check_components(found, names[i].name, i > 0 ? names[i - 1].name : NULL);
        if (!fold_name(names[i].name, folded, why))
            return false;
        names[i].folded_hash = crc32_update(0, folded->data, folded->size);
    }
    if (self->names.count > 1)
        qsort(names, self->names.count, sizeof *names, by_hash_and_name);
    for (size_t i = 1; i < self->names.count; i++) {
        if (!check_pair(found, names + i - 1, why))
            return false;
    }
    return true;
}

bool name_review_report(name_review *self, report *log, failure *why)
{
    findings found = {.log = log};
    const bool ok = review(self, &found, why);
    if (found.count > found.listed)
        report_remark(log, SEVERITY_NOTE, REMEDY_NAME_EACH,
                      "Windows or macOS cannot take %zu of its names, such as: %s", found.count,
                      found.list);
    else if (found.count > 0)
        report_note(log, "Windows or macOS cannot take %s: %s",
                    found.count > 1 ? "these names" : "this name", found.list);
    buffer_free(&found.folded[0]);
    buffer_free(&found.folded[1]);
    return ok;
}

void name_review_free(name_review *self)
{
    array_free(&self->names);
}
