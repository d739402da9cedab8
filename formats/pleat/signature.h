/* Signs a commit's hash, which covers its whole version: "Signatures" in docs/pleat-format.md. */
#ifndef PLEAT_FORMATS_PLEAT_SIGNATURE_H
#define PLEAT_FORMATS_PLEAT_SIGNATURE_H

#include "formats/pleat/file.h"

enum { COMMIT_SIGNATURE_SIZE = 64 };

void signature_make(const signing_key *key, const uint8_t commit_hash[DIGEST_SIZE],
                    uint8_t signature[COMMIT_SIGNATURE_SIZE]);
bool signature_is_valid(const signer_key *signer, const uint8_t commit_hash[DIGEST_SIZE],
                        span payload);

/* Checks the signature that follows the copy of a signed commit at `commit_offset`, against the key
 * that the commit names. `stored` gets the signature record's payload, still sealed. */
bool signature_check_copy(solid_file *file, const commit *of, uint64_t commit_offset,
                          buffer *stored, failure *why);
/* Looks for any valid copy of the commit's signature. `stored` gets its payload, still sealed. */
bool signature_find(solid_file *file, const commit *of, buffer *stored, failure *why);

#endif
