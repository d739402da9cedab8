/* nettle 4 has dropped the length argument of its digest functions. */
#ifndef PLEAT_FORMATS_BASE_NETTLE_DIGEST_H
#define PLEAT_FORMATS_BASE_NETTLE_DIGEST_H

#include <nettle/version.h>

/* Calls such a function. `size` must be that of the whole digest. */
#if NETTLE_VERSION_MAJOR >= 4
#define FINISH_DIGEST(function, state, size, digest) function(state, digest)
#else
#define FINISH_DIGEST(function, state, size, digest) function(state, size, digest)
#endif

#endif
