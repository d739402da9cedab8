/* What an archive is as a whole, as far as that shows without decoding its entries. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_FACTS_H
#define PLEAT_ARCHIVER_CONTAINERS_FACTS_H

#include "archiver/codecs/registry/needs.h"
#include "archiver/names/numbers.h"
#include "formats/keys/minisign.h"

typedef enum signature_state {
    SIGNATURE_NONE,
    SIGNATURE_HIDDEN, /* there is one, but it is encrypted, and so is its signer */
    SIGNATURE_INVALID,
    SIGNATURE_VALID,  /* for the key that the archive itself names, which can be anybody's */
    SIGNATURE_TRUSTED /* valid, and by one of the user's signers */
} signature_state;

/* A zeroed one is empty. Free its `plugins`. */
typedef struct archive_facts {
    short_text format;       /* "zip", "tar.gz", "gzip" */
    unsigned format_version; /* where the format has several that differ for users; else 0 */
    bool is_one_file;        /* a compressed file, with no archive inside */
    uint64_t size;           /* of all parts together; or SIZE_UNKNOWN */
    size_t parts;            /* at least 1 */
    size_t missing_parts;    /* of those */
    bool hides_parts;        /* it is locked, and may have further parts */
    uint64_t offset;         /* the size of other data in front, such as a self-extractor */
    short_text method;       /* of the entries that have none of their own; or empty */
    span comment;
    const char *unread; /* words for what the format may have, but pleat does not read; or NULL */
    plugin_list plugins;

    bool is_locked;     /* the list of entries could not be read, for lack of a key */
    cipher_kind cipher; /* of that list. Each entry has its own for its content. */
    /* With CAN_SEAL: what opens it. */
    bool has_password;
    size_t recipients;

    signature_state signature;
    signer_key signer;
    bool has_parity;           /* the described version or an earlier one has some */
    unsigned recovery_percent; /* of the described version; 0 if it has none, or that is hidden */
    uint64_t versions;         /* 0 if the format has none, or if their count is lost */
    uint64_t version;          /* the one that is described; 0 if it is locked */
    int64_t version_time;
} archive_facts;

#endif
