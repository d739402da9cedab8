/* Who has signed a version, and whether that is somebody whom the user trusts. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_PROTECT_SIGNERS_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_PROTECT_SIGNERS_H

#include "archiver/write/protection.h"
#include "formats/pleat/file.h"

archive_protection protection_of(const commit *version);

/* Passes if the version is unsigned, or validly signed by the key that it names. */
bool check_own_signature(solid_file *file, const commit *version, failure *why);
/* Passes if one of the `trusted` signers has signed the version, or if there are none. */
bool check_signer(solid_file *file, const commit *version, signer_list trusted, failure *why);

#endif
