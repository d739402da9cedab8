#include "formats/pleat/signature.h"

#include <inttypes.h>
#include <sodium/crypto_sign.h>

/* The same key may sign files with minisign, which signs a hash of 64 bytes. CONTEXT and a commit's
 * hash make 44 bytes, so neither kind of signature can be passed off as the other. */
#define CONTEXT "pleat commit"

enum { CONTEXT_SIZE = sizeof CONTEXT - 1, SIGNATURE_PAYLOAD_MAX = 64 << 10 };

typedef struct message {
    uint8_t bytes[CONTEXT_SIZE + DIGEST_SIZE];
} message;

static message message_for(const uint8_t commit_hash[DIGEST_SIZE])
{
    message made;
    put_bytes(put_bytes(made.bytes, CONTEXT, CONTEXT_SIZE), commit_hash, DIGEST_SIZE);
    return made;
}

void signature_make(const signing_key *key, const uint8_t commit_hash[DIGEST_SIZE],
                    uint8_t signature[COMMIT_SIGNATURE_SIZE])
{
    const message text = message_for(commit_hash);
    crypto_sign_detached(signature, NULL, text.bytes, sizeof text.bytes, key->secret_key);
}

bool signature_is_valid(const signer_key *signer, const uint8_t commit_hash[DIGEST_SIZE],
                        span payload)
{
    const message text = message_for(commit_hash);
    return payload.size >= COMMIT_SIGNATURE_SIZE &&
           crypto_sign_verify_detached(payload.data, text.bytes, sizeof text.bytes,
                                       signer->public_key) == 0;
}

static bool check_record(const solid_file *file, source *from, uint64_t position, const commit *of,
                         buffer *stored, failure *why)
{
    record_header header;
    buffer plain = {0};
    const bool ok =
        record_read_header(from, file->size, position, &header, why) &&
        header.type == RECORD_SIGNATURE && header.length <= SIGNATURE_PAYLOAD_MAX &&
        record_read_payload(from, file->size, position, &header, stored, why) &&
        buffer_append(&plain, stored->data, stored->size, why) &&
        record_unseal(file->key, &header, &plain, why) &&
        signature_is_valid(&of->features.signer, of->place.hash, span_of_buffer(&plain));
    buffer_free(&plain);
    return ok;
}

static bool check_after(const solid_file *file, source *from, uint64_t commit_offset,
                        const commit *of, buffer *stored, failure *why)
{
    why->kind = FAILURE_NONE;
    if (check_record(file, from, commit_offset + RECORD_HEADER_SIZE + of->place.length, of, stored,
                     why))
        return true;
    if (why->kind != FAILURE_SYSTEM && why->kind != FAILURE_NO_MEMORY)
        failure_set(why, FAILURE_DAMAGED,
                    "damaged or forged: the signature of version %" PRIu64 " is not valid",
                    of->version);
    return false;
}

bool signature_check_copy(solid_file *file, const commit *of, uint64_t commit_offset,
                          buffer *stored, failure *why)
{
    return check_after(file, file->from, commit_offset, of, stored, why);
}

static bool check_either(const solid_file *file, source *from, const commit *of, buffer *stored,
                         failure *why)
{
    return from != NULL && (check_after(file, from, of->place.offset, of, stored, why) ||
                            check_after(file, from, of->place.copy_offset, of, stored, why));
}

bool signature_find(solid_file *file, const commit *of, buffer *stored, failure *why)
{
    if (check_either(file, file->from, of, stored, why) ||
        (file->mender != NULL &&
         check_either(file, file->mender->mend(file->mender), of, stored, why)))
        return true;
    /* Where bytes were cut out of the file, the record has moved. */
    failure ignored;
    for (size_t i = 0; file->salvages && i < file->found.count; i++) {
        const found_record *record = &file->found.items[i];
        if (record->header.type == RECORD_SIGNATURE && record->header.number == of->version &&
            check_record(file, file->from, record->position, of, stored, &ignored))
            return true;
    }
    return false;
}
