/* The master key, wrapped for a password and recipients: "Key slots" in docs/pleat-format.md. */
#ifndef PLEAT_FORMATS_PLEAT_KEY_SLOTS_H
#define PLEAT_FORMATS_PLEAT_KEY_SLOTS_H

#include "formats/keys/age.h"
#include "formats/pleat/seal.h"

enum { MAX_KEY_SLOTS = 1024, KEY_SLOTS_MAX_SIZE = 1 << 20 };

/* The parameters of Argon2id. */
typedef struct password_cost {
    uint64_t passes;
    uint64_t kibibytes;
} password_cost;

/* libsodium's "moderate" limits. */
#define USUAL_PASSWORD_COST ((password_cost){3, 256 << 10})

typedef struct key_holders {
    span password; /* its data is NULL if there is no password */
    password_cost cost;
    const age_recipient *recipients;
    size_t recipient_count;
} key_holders;

typedef struct slot_counts {
    size_t passwords; /* 0 or 1 */
    size_t recipients;
    size_t unknown;
} slot_counts;

/* Replaces the contents of `payload`. It has its final size, but no password opens it yet. */
bool key_slots_draft(buffer *payload, const archive_key *key, const key_holders *holders,
                     failure *why);
/* Wraps the key in the draft's slot for a password, if it has one. That is the slow step. */
bool key_slots_complete(buffer *payload, const archive_key *key, span password, failure *why);
/* Counts the slots, and checks the payload's structure, which opening a slot relies on. */
bool key_slots_count(span payload, slot_counts *counts, failure *why);

/* A password that does not fit is FAILURE_PASSWORD. */
bool key_slots_open_by_password(span payload, span password, archive_key *key, failure *why);
bool key_slots_open_by_identity(span payload, const age_identity *identity, archive_key *key);
/* Whether a slot is for this recipient. Slots are anonymous, so it takes the key to tell. */
bool key_slots_have_recipient(span payload, const archive_key *key, const age_recipient *recipient);
/* Appends the recipients of those slots that have their public key, as older ones do not. */
bool key_slots_list_recipients(span payload, const archive_key *key, recipient_list *found,
                               failure *why);

#endif
