#include "formats/keys/age.h"

#include "formats/keys/key_text.h"

#include <sodium/crypto_scalarmult.h>
#include <sodium/utils.h>

#define RECIPIENT_PREFIX "age1"
#define IDENTITY_PREFIX "age-secret-key-1"

enum { DIGIT_BITS = 5, KEY_DIGITS = 52, CHECKSUM_DIGITS = 6 };

/* One step of BIP 173's checksum, which is a remainder of polynomials over GF(32). */
static uint32_t add_to_checksum(uint32_t checksum, uint32_t digit)
{
    static const uint32_t generator[] = {0x3B6A57B2, 0x26508E6D, 0x1EA119FA, 0x3D4233DD,
                                         0x2A1462B3};
    uint32_t next = (checksum & 0x1FFFFFF) << DIGIT_BITS ^ digit;
    for (unsigned bit = 0; bit < DIGIT_BITS; bit++)
        next ^= generator[bit] & -(checksum >> (25 + bit) & 1);
    return next;
}

/* The prefix counts without its last character, which is Bech32's separator. */
static uint32_t checksum_of_prefix(const char *prefix)
{
    uint32_t checksum = 1;
    for (const char *at = prefix; at[1] != '\0'; at++)
        checksum = add_to_checksum(checksum, (uint8_t)*at >> DIGIT_BITS);
    checksum = add_to_checksum(checksum, 0);
    for (const char *at = prefix; at[1] != '\0'; at++)
        checksum = add_to_checksum(checksum, (uint8_t)*at & 31);
    return checksum;
}

static bool decode_key(span text, const char *prefix, uint8_t key[AGE_KEY_SIZE], failure *why)
{
    static const char digits[] = "qpzry9x8gf2tvdw0s3jn54khce6mua7l";
    const uint8_t *data = text.data + strlen(prefix);
    if (text.size != strlen(prefix) + KEY_DIGITS + CHECKSUM_DIGITS)
        return fail(why, FAILURE_REFUSED, "an age key of this kind has %zu characters, not %zu",
                    strlen(prefix) + KEY_DIGITS + CHECKSUM_DIGITS, text.size);
    uint32_t checksum = checksum_of_prefix(prefix);
    uint32_t pending = 0;
    unsigned pending_bits = 0;
    for (size_t i = 0; i < KEY_DIGITS + CHECKSUM_DIGITS; i++) {
        const char *found = memchr(digits, ascii_lower(data[i]), sizeof digits - 1);
        if (found == NULL)
            return fail(why, FAILURE_REFUSED, "the key is mistyped at character %zu",
                        strlen(prefix) + i + 1);
        checksum = add_to_checksum(checksum, (uint32_t)(found - digits));
        if (i >= KEY_DIGITS)
            continue;
        pending = pending << DIGIT_BITS | (uint32_t)(found - digits);
        if ((pending_bits += DIGIT_BITS) >= 8) {
            pending_bits -= 8;
            *key++ = (uint8_t)(pending >> pending_bits);
            pending &= (1U << pending_bits) - 1;
        }
    }
    return (checksum == 1 && pending == 0) ||
           fail(why, FAILURE_REFUSED, "the key is mistyped: it fails its checksum");
}

bool age_looks_like_key(span text)
{
    return text_begins(text, RECIPIENT_PREFIX) || text_begins(text, "age-secret-key-") ||
           text_begins(text, "ssh-ed25519 ") || text_begins(text, "ssh-rsa ");
}

/* Says what the text is instead of `wanted`. */
static bool refuse(span text, const char *wanted, failure *why)
{
    if (text_begins(text, "age-encryption.org/") || text_begins(text, "-----begin age "))
        return fail(why, FAILURE_UNSUPPORTED,
                    "this file is encrypted with age; pipe it through 'age -d', and give - for it");
    if (text_begins(text, "ssh-") || text_begins(text, "-----begin "))
        return fail(why, FAILURE_UNSUPPORTED, "pleat takes the keys of age-keygen, not SSH keys");
    if (text_begins(text, "untrusted comment:"))
        return fail_with_remedy(why, FAILURE_REFUSED, REMEDY_MINISIGN_KEY_ELSEWHERE,
                                "this is a key of minisign");
    if (text_begins(text, "age-") || text_begins(text, RECIPIENT_PREFIX))
        return fail(why, FAILURE_UNSUPPORTED,
                    "this key is mistyped, or of a plugin of age; pleat takes only X25519 keys");
    return fail(why, FAILURE_REFUSED, "this is no %s", wanted);
}

/* With one of the few points of low order, anybody could compute the shared secret. */
static bool check_point(const age_recipient *recipient, failure *why)
{
    static const uint8_t any_scalar[crypto_scalarmult_SCALARBYTES] = {1};
    uint8_t product[crypto_scalarmult_BYTES];
    return crypto_scalarmult(product, any_scalar, recipient->public_key) == 0 ||
           fail(why, FAILURE_REFUSED, "this public key belongs to no secret key");
}

bool age_parse_recipient(span text, age_recipient *to, failure *why)
{
    const size_t prefix_size = strlen(RECIPIENT_PREFIX);
    if (text_begins(text, IDENTITY_PREFIX))
        return fail(why, FAILURE_REFUSED,
                    "this is a secret key; 'age-keygen -y' prints the recipient that goes with it");
    /* No digit of Bech32 is a 1, so a second one ends a longer prefix, such as a plugin's. */
    if (!text_begins(text, RECIPIENT_PREFIX) ||
        memchr(text.data + prefix_size, '1', text.size - prefix_size) != NULL)
        return refuse(text, "recipient, which would begin with age1", why);
    return decode_key(text, RECIPIENT_PREFIX, to->public_key, why) && check_point(to, why);
}

bool age_parse_identity(span text, age_identity *to, failure *why)
{
    if (text_begins(text, RECIPIENT_PREFIX))
        return fail(why, FAILURE_REFUSED,
                    "this is a public key; an identity is the file that age-keygen wrote");
    if (!text_begins(text, IDENTITY_PREFIX))
        return refuse(text, "identity, which would begin with AGE-SECRET-KEY-1", why);
    if (decode_key(text, IDENTITY_PREFIX, to->secret_key, why) &&
        (crypto_scalarmult_base(to->recipient.public_key, to->secret_key) == 0 ||
         fail(why, FAILURE_REFUSED, "this secret key has no public key")))
        return true;
    sodium_memzero(to, sizeof *to);
    return false;
}
