/* What `test` checks of an archive that is encrypted or signed, or has recovery data. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_VERIFY_PROTECTION_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_MAINTAIN_VERIFY_PROTECTION_H

#include "archiver/containers/pleat/read/reader.h"

/* Checks the parity against the data, and has the rest of the test read what a repair would leave.
 * So whatever fails from here on is beyond repair. */
void verify_parity(solid_reader *self);
/* Ends such a test, which began when there were `earlier_problems`. */
void report_repair_outlook(solid_reader *self, uint64_t earlier_problems, report *log);

/* A record's own hash shows damage, but a forger can compute it anew. This reports each copy that
 * is not what the commits say, and each signature that is not valid. */
bool verify_authenticity(solid_reader *self, report *log, failure *why);

#endif
