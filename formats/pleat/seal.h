/* Encrypts the payloads of records: see "Encryption" in docs/pleat-format.md. */
#ifndef PLEAT_FORMATS_PLEAT_SEAL_H
#define PLEAT_FORMATS_PLEAT_SEAL_H

#include "formats/pleat/archive_key.h"
#include "formats/pleat/record.h"

enum { SEAL_NONCE_SIZE = 24, SEAL_TAG_SIZE = 16 };

void archive_key_generate(archive_key *key);
/* Derives the subkeys from `master`. */
void archive_key_derive(archive_key *key);

/* The stored size of a payload. Here and below, a NULL key stands for an archive that is plain. */
uint64_t sealed_size(const archive_key *key, uint64_t plain_size);

/* Pads and seals the payload in place, and fills in all of its record's header but the offset. */
bool record_seal(const archive_key *key, const archive_id *id, record_type type, uint64_t number,
                 buffer *payload, record_header *header, failure *why);
/* The same, but the hash is left for record_set_hashes(). */
bool record_seal_without_hash(const archive_key *key, const archive_id *id, record_type type,
                              uint64_t number, buffer *payload, record_header *header,
                              failure *why);
/* Turns a stored payload into the plain one, which keeps its padding. */
bool record_unseal(const archive_key *key, const record_header *header, buffer *payload,
                   failure *why);

#endif
