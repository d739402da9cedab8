#include "archiver/extract/unrestored.h"

#include <inttypes.h>
#include <stdio.h>

void unrestored_add(unrestored *all, unrestored_kind kind, const char *path, const failure *why)
{
    pthread_mutex_lock(&all->lock);
    unrestored_count *kept = &all->of_kind[kind];
    if (kept->count++ == 0 || strcmp(path, kept->path) < 0) {
        kept->path = path;
        kept->why = *why;
    }
    pthread_mutex_unlock(&all->lock);
}

void unrestored_report(const unrestored *all, bool keeps_metadata, report *log)
{
    for (unrestored_kind kind = 0; kind < UNRESTORED_KINDS; kind++) {
        const unrestored_count *each = &all->of_kind[kind];
        if (each->count == 0)
            continue;
        char others[48] = "";
        if (each->count > 1)
            snprintf(others, sizeof others, " and %" PRIu64 " more", each->count - 1);
        failure said = each->why;
        failure_reword(&said, "%s%s: %s", each->path, others, each->why.text);
        if (kind <= UNRESTORED_ACL || (keeps_metadata && kind != UNRESTORED_HARD_LINK))
            report_problem(log, NULL, &said);
        else
            report_remark(log, SEVERITY_NOTE, said.remedy, "%s", said.text);
    }
}
