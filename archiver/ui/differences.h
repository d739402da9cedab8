/* How the result of a comparison is shown. */
#ifndef PLEAT_ARCHIVER_UI_DIFFERENCES_H
#define PLEAT_ARCHIVER_UI_DIFFERENCES_H

#include "archiver/compare/changes.h"
#include "archiver/report/report.h"
#include "archiver/ui/json.h"

/* A line for each entry, and `with_properties` a line under it for each property that differs. */
void print_differences(const differences *found, bool with_properties);
/* Writes the member "differences", and `with_properties` also "unchecked". */
void print_differences_json(json_writer *json, const differences *found, bool with_properties);
/* Names all properties that could not be compared in one warning, if there are any. */
void warn_of_unchecked(report *log, const differences *found);

#endif
