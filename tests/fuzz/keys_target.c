/* libFuzzer target for key files and key slots. Each input is tried as all of them.
 *
 * The two password hashes are slow by design, so the linker wraps them. The wrappers check that no
 * input gets a cost past the limits. */
#include "formats/keys/key_text.h"
#include "formats/keys/minisign.h"
#include "formats/pleat/key_slots.h"
#include "tests/fuzz/target.h"

#include <sodium/core.h>
#include <stdlib.h>

#define HASH_PARAMETERS                                                                            \
    uint8_t *out, unsigned long long size, const char *password, unsigned long long length,        \
        const uint8_t *salt, unsigned long long operations, size_t memory
int quick_argon2(HASH_PARAMETERS, int algorithm) WRAPPER(crypto_pwhash);
int quick_scrypt(HASH_PARAMETERS) WRAPPER(crypto_pwhash_scryptsalsa208sha256);

int quick_scrypt(HASH_PARAMETERS)
{
    (void)password, (void)length, (void)salt;
    require(operations <= 1 << 25 && memory <= 1 << 30);
    memset(out, 0, size);
    return 0;
}

int quick_argon2(HASH_PARAMETERS, int algorithm)
{
    (void)algorithm;
    require(operations > 0 && memory > 0 && operations <= (UINT64_C(4) << 30) / memory);
    return quick_scrypt(out, size, password, length, salt, operations, memory);
}

static const span password = {(const uint8_t *)"password", 8};

static void try_as_key(span line)
{
    age_recipient recipient;
    age_identity identity;
    signer_key signer;
    stored_signing_key stored;
    signing_key key;
    failure why;
    const int kinds =
        age_parse_recipient(line, &recipient, &why) + age_parse_identity(line, &identity, &why) +
        minisign_parse_public(line, &signer, &why) + minisign_parse_secret(line, &stored, &why);
    require(kinds <= 1);
    if (minisign_parse_public(line, &signer, &why))
        require(line.size == SIGNER_TEXT_SIZE &&
                memcmp(minisign_spell(&signer).key, line.data, line.size) == 0);
    if (minisign_parse_secret(line, &stored, &why))
        minisign_unlock(&stored, password, &key, &why);
}

static void try_as_slots(span payload)
{
    const age_identity identity = {{1}, {{9}}};
    archive_key key = {0};
    slot_counts counts;
    failure why;
    if (!key_slots_count(payload, &counts, &why))
        return;
    require(counts.passwords <= 1 && counts.recipients <= MAX_KEY_SLOTS);
    key_slots_open_by_password(payload, password, &key, &why);
    require(!key_slots_open_by_identity(payload, &identity, &key));
    require(!key_slots_have_recipient(payload, &key, &identity.recipient));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    require(sodium_init() >= 0);
    key_lines lines = {.rest = {data, size}};
    for (span line; key_lines_next(&lines, &line);)
        try_as_key(line);
    try_as_slots((span){data, size});
    return 0;
}
