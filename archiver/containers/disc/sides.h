/* A disc can describe its files several times over: in the trees of ISO 9660, and in UDF. Each such
 * *side* has its own limits. The one that tells most gives the names and attributes: Rock Ridge,
 * then UDF, Joliet, and last plain ISO 9660. The others add the files that it lacks. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_DISC_SIDES_H
#define PLEAT_ARCHIVER_CONTAINERS_DISC_SIDES_H

#include "archiver/containers/disc/catalog.h"
#include "archiver/report/report.h"

/* Fills a zeroed catalog, which is to be freed whatever the result. `log` may be NULL. */
bool disc_read_sides(catalog *all, disc_image *image, bool has_iso, report *log, failure *why);

#endif
