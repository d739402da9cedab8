/* An RPM package is a lead, a signature header, the main header, and a cpio archive that is usually
 * compressed. This reads what surrounds that archive. */
#ifndef PLEAT_FORMATS_RPM_H
#define PLEAT_FORMATS_RPM_H

#include "formats/base/input.h"

/* Finds the archive, and checks the digests of the main header and of the archive. `flaw` tells of
 * one that fails. Signatures are not checked. */
bool rpm_find_payload(source *file, uint64_t size, uint64_t *offset, failure *flaw, failure *why);

#endif
