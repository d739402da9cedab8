/* Decides whether a file is one part of a split archive, and finds the others. A whole archive is
 * itself, whatever its name and its neighbours. archive_open() begins here. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PARTS_H
#define PLEAT_ARCHIVER_CONTAINERS_PARTS_H

#include "archiver/containers/archive.h"

typedef enum parts_found { NO_PARTS, ONE_PART, SEVERAL_PARTS } parts_found;

/* Where no file has the name "x", or "x.001", gives one of the parts "x.001" and so on that are
 * there, unless those are several archives. Like the next two calls, it never asks for a password.
 */
parts_found find_part_for_name(const char *path, const open_settings *settings,
                               char part[PATH_MAX]);
/* Whether the first file of the series is the mere start of an archive. */
bool begins_split_archive(const volume_series *series, const open_settings *settings);
/* Whether "x.zip" is the last part of an archive that begins with the series' "x.z01". */
bool is_last_spanned_part(const char *path, const volume_series *series,
                          const open_settings *settings);
/* Names each part that is missing or cut short. */
void warn_of_lost_parts(const volumes *file, report *log);

#endif
