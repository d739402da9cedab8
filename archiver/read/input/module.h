/* Heavy libraries sit in modules, which are loaded only where a file needs them. */
#ifndef PLEAT_ARCHIVER_READ_INPUT_MODULE_H
#define PLEAT_ARCHIVER_READ_INPUT_MODULE_H

#include "formats/base/failure.h"

/* The address of a module's symbol, or NULL with FAILURE_UNSUPPORTED that names the `library`. */
const void *module_find(const char *file_name, const char *symbol, const char *library,
                        failure *why);

#endif
