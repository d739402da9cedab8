/* The list of features in the head record and in each commit. A feature is stored by name, so a
 * reader can name one that was invented after it. */
#ifndef PLEAT_FORMATS_PLEAT_FEATURES_H
#define PLEAT_FORMATS_PLEAT_FEATURES_H

#include "formats/entry.h"
#include "formats/keys/minisign.h"
#include "formats/pleat/checked.h"
#include "formats/version_label.h"

enum { FEATURE_NAME_MAX = 32, MAX_RECOVERY_PERCENT = 100, CHANGE_RECORD_MAX = 768 };

/* See changes.h. */
typedef struct change_record {
    uint8_t bytes[CHANGE_RECORD_MAX];
    size_t size; /* 0 if the commit has none */
} change_record;

/* The first unknown feature that reading needs, and the first that writing needs; or empty. */
typedef struct unknown_features {
    char for_reading[FEATURE_NAME_MAX + 1];
    char for_writing[FEATURE_NAME_MAX + 1];
} unknown_features;

typedef struct known_features {
    bool is_encrypted;
    uint8_t slots_digest[DIGEST_SIZE];
    bool is_signed;
    signer_key signer;
    bool has_parity;           /* this version or an earlier one has parity */
    unsigned recovery_percent; /* 0 if this version has no parity */
    uint64_t unprotected_from; /* the first byte that the earlier versions' parity leaves out */
    bool has_unwrapped;        /* a row of its table of contents is unwrapped */
    checked_runs checked;
    version_label label;
    change_record changes;
} known_features;

void read_features(field_reader *from, known_features *known, unknown_features *unknown);
void write_features(field_writer *out, const known_features *known);

bool features_allow_reading(const unknown_features *unknown, failure *why);
bool features_allow_writing(const unknown_features *unknown, failure *why);

#endif
