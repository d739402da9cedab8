/* What Windows and macOS demand of a file's name, beyond what Linux does. */
#ifndef PLEAT_ARCHIVER_NAMES_PORTABLE_H
#define PLEAT_ARCHIVER_NAMES_PORTABLE_H

#include "formats/base/buffer.h"

/* Windows reserves "aux", "com1" and a few more, with any suffix. */
bool is_dos_device(const char *name, size_t length);
/* Why one component of a path is unfit, in a few words; or NULL. */
const char *portability_flaw(const char *name, size_t length);
/* Makes `folded` a text that is equal for paths which differ only in case, or in whether their
 * accents are composed. */
bool fold_name(const char *path, buffer *folded, failure *why);

#endif
