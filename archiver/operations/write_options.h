/* Turns a command line into the settings of a writer, and refuses what its format cannot honour. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_WRITE_OPTIONS_H
#define PLEAT_ARCHIVER_OPERATIONS_WRITE_OPTIONS_H

#include "archiver/operations/writing.h"

/* Fills in the request, the plan of methods and the settings, once the format is known. */
bool read_write_options(writing *out, failure *why);

#endif
