#include "archiver/containers/pleat/protect/signers.h"

#include "formats/pleat/signature.h"

#include <inttypes.h>

archive_protection protection_of(const commit *version)
{
    const known_features *has = &version->features;
    return (archive_protection){has->is_encrypted, has->is_signed, has->signer,
                                has->recovery_percent};
}

bool check_own_signature(solid_file *file, const commit *version, failure *why)
{
    buffer stored = {0};
    const bool ok = !version->features.is_signed || signature_find(file, version, &stored, why);
    buffer_free(&stored);
    return ok;
}

bool check_signer(solid_file *file, const commit *version, signer_list trusted, failure *why)
{
    const signer_key *claimed = &version->features.signer;
    if (trusted.count == 0)
        return true;
    if (!version->features.is_signed)
        return fail(why, FAILURE_REFUSED, "version %" PRIu64 " is not signed", version->version);
    FOR_EACH (each, &trusted) {
        if (signers_match(claimed, each))
            return check_own_signature(file, version, why);
    }
    const signer_text other = minisign_spell(claimed);
    return fail(why, FAILURE_REFUSED,
                "version %" PRIu64 " is signed by another key: %s, which is %s", version->version,
                other.id, other.key);
}
