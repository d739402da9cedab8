/* Debian's libunarr prints debugging lines to standard error, and has no switch for that. */
#ifndef PLEAT_FORMATS_UNARR_QUIET_H
#define PLEAT_FORMATS_UNARR_QUIET_H

#include <stdbool.h>

/* While this is on, what the calling thread prints to `stderr` is dropped. It needs glibc. */
void unarr_hush(bool is_on);

#endif
