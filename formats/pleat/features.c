#include "formats/pleat/features.h"

typedef enum feature_need { FEATURE_OPTIONAL, FEATURE_FOR_WRITING, FEATURE_REQUIRED } feature_need;

#define ENCRYPTION "encryption"
#define SIGNATURE "signature"
#define PARITY "parity"
#define CHECKED "checked"
#define UNWRAPPED "unwrapped"
#define LABEL "label"
#define CHANGES "changes"

/* False for a feature that is unknown. */
static bool read_parameters(span name, field_reader *from, known_features *known)
{
    if (span_is(name, ENCRYPTION)) {
        known->is_encrypted = true;
        read_into(from, known->slots_digest, DIGEST_SIZE);
    } else if (span_is(name, SIGNATURE)) {
        known->is_signed = true;
        read_into(from, known->signer.id, KEY_ID_SIZE);
        read_into(from, known->signer.public_key, SIGNER_KEY_SIZE);
    } else if (span_is(name, PARITY)) {
        known->has_parity = true;
        known->recovery_percent = (unsigned)read_number_to(from, MAX_RECOVERY_PERCENT);
        known->unprotected_from = read_u64(from);
    } else if (span_is(name, CHECKED)) {
        read_checked_runs(from, &known->checked);
    } else if (span_is(name, UNWRAPPED)) {
        known->has_unwrapped = true;
    } else if (span_is(name, LABEL)) {
        known->label = (version_label){""};
        read_into(from, (uint8_t *)known->label.text, min_size(from->rest.size, VERSION_LABEL_MAX));
    } else if (span_is(name, CHANGES)) {
        known->changes.size = from->rest.size <= CHANGE_RECORD_MAX ? from->rest.size : 0;
        read_into(from, known->changes.bytes, known->changes.size);
    } else {
        return false;
    }
    return true;
}

void read_features(field_reader *from, known_features *known, unknown_features *unknown)
{
    *known = (known_features){0};
    *unknown = (unknown_features){0};
    for (uint64_t left = read_number(from); left > 0 && !from->is_broken; left--) {
        const uint64_t need = read_number_to(from, FEATURE_REQUIRED);
        const span name = read_string(from);
        field_reader parameters = fields_of(read_string(from));
        char *first = need == FEATURE_REQUIRED ? unknown->for_reading : unknown->for_writing;
        if (read_parameters(name, &parameters, known))
            fields_require(from, !parameters.is_broken);
        else if (fields_require(from, name.size > 0 && name.size <= FEATURE_NAME_MAX &&
                                          memchr(name.data, '\0', name.size) == NULL) &&
                 need != FEATURE_OPTIONAL && first[0] == '\0')
            memcpy(first, name.data, name.size);
    }
}

static void write_feature(field_writer *out, feature_need need, const char *name,
                          const uint8_t *parameters, const uint8_t *end)
{
    write_number(out, need);
    write_string(out, name, strlen(name));
    write_string(out, parameters, (size_t)(end - parameters));
}

void write_features(field_writer *out, const known_features *known)
{
    uint8_t bytes[CHECKED_MAX_SIZE] = {0}; /* no feature has longer parameters */
    const uint8_t *label = (const uint8_t *)known->label.text;
    write_number(out, (uint64_t)known->is_encrypted + known->is_signed + known->has_parity +
                          (known->checked.count > 0) + known->has_unwrapped + (*label != '\0') +
                          (known->changes.size > 0));
    if (known->is_encrypted)
        write_feature(out, FEATURE_REQUIRED, ENCRYPTION, known->slots_digest,
                      known->slots_digest + DIGEST_SIZE);
    if (known->is_signed)
        write_feature(out, FEATURE_OPTIONAL, SIGNATURE, bytes,
                      put_bytes(put_bytes(bytes, known->signer.id, KEY_ID_SIZE),
                                known->signer.public_key, SIGNER_KEY_SIZE));
    if (known->has_parity)
        write_feature(out, FEATURE_FOR_WRITING, PARITY, bytes,
                      put64(put_varint(bytes, known->recovery_percent), known->unprotected_from));
    if (known->checked.count > 0)
        write_feature(out, FEATURE_OPTIONAL, CHECKED, bytes,
                      put_checked_runs(bytes, &known->checked));
    if (known->has_unwrapped)
        write_feature(out, FEATURE_REQUIRED, UNWRAPPED, bytes, bytes);
    if (*label != '\0')
        write_feature(out, FEATURE_OPTIONAL, LABEL, label, label + strlen(known->label.text));
    if (known->changes.size > 0)
        write_feature(out, FEATURE_OPTIONAL, CHANGES, known->changes.bytes,
                      known->changes.bytes + known->changes.size);
}

bool features_allow_reading(const unknown_features *unknown, failure *why)
{
    return unknown->for_reading[0] == '\0' ||
           fail(why, FAILURE_UNSUPPORTED,
                "it needs the feature '%s', which this version of pleat lacks",
                unknown->for_reading);
}

bool features_allow_writing(const unknown_features *unknown, failure *why)
{
    return unknown->for_writing[0] == '\0' ||
           fail(why, FAILURE_UNSUPPORTED,
                "changing it needs the feature '%s', which this version of pleat lacks",
                unknown->for_writing);
}
