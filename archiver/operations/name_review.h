/* Tells the sender of an archive which of its names the receiver's Windows or macOS cannot take. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_NAME_REVIEW_H
#define PLEAT_ARCHIVER_OPERATIONS_NAME_REVIEW_H

#include "archiver/report/report.h"
#include "formats/base/array.h"

/* A zeroed one is empty. */
typedef struct name_review {
    ARRAY(struct reviewed_name) names;
} name_review;

/* The name must last until the report. */
bool name_review_add(name_review *self, const char *name, failure *why);
/* Says it in one note, or in one for each name if the log `names_each`. */
bool name_review_report(name_review *self, report *log, failure *why);
void name_review_free(name_review *self);

#endif
