/* One thing in an archive, whatever the container. Commands see nothing else. */
#ifndef PLEAT_FORMATS_ENTRY_H
#define PLEAT_FORMATS_ENTRY_H

#include "formats/base/arena.h"
#include "formats/metadata.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define SIZE_UNKNOWN UINT64_MAX

enum {
    DIGEST_SIZE = 32, /* BLAKE2b-256 */
    MAX_NAME_LENGTH = 65534,
    MAX_NESTING = 1024,
    MODE_BITS = 07777,
    METHOD_STORE = 0,
    METHOD_DEFLATE = 8,
    METHOD_DEFLATE64 = 9
};

typedef enum entry_type {
    ENTRY_FILE,
    ENTRY_DIRECTORY,
    ENTRY_SYMLINK,  /* its content is the target */
    ENTRY_HARDLINK, /* another name for the earlier entry `link_target` */
    ENTRY_SPECIAL   /* a device, FIFO or socket; `metadata` says which */
} entry_type;

typedef enum cipher_kind {
    CIPHER_NONE,
    CIPHER_AES128, /* these three are WinZip's strengths 1 to 3 */
    CIPHER_AES192,
    CIPHER_AES256,
    CIPHER_ZIPCRYPTO,
    CIPHER_XCHACHA20, /* of a whole archive, which is open by the time that its entries show */
    CIPHER_UNSUPPORTED
} cipher_kind;

typedef struct entry {
    const char *name;         /* without a closing slash; UTF-8 where it could be decoded */
    const char *link_target;  /* of a hard link, and of a symbolic one whose header has it */
    const char *method_name;  /* where the archive gives one */
    const char *unwrapper;    /* the plugin that rebuilds it from its parts; or NULL */
    const uint8_t *digest;    /* or NULL */
    const metadata *metadata; /* NULL where the archive records none */
    uint64_t size;            /* with any holes; or SIZE_UNKNOWN */
    uint64_t packed_size;     /* or SIZE_UNKNOWN, and then only `method_name` gives a method */
    int64_t mtime;
    uint32_t mtime_nanoseconds;
    uint32_t name_length; /* a hostile name may have a NUL inside */
    uint32_t crc32;
    uint16_t method;
    uint16_t mode; /* MODE_BITS; where has_mode is false, a default to put under the umask */
    entry_type type;
    cipher_kind cipher;
    bool has_crc32;
    bool has_mode;
    bool has_mtime;
    bool has_dos_time; /* `mtime` comes from a field that holds only even seconds */
    bool has_comment;
    bool lacks_unwrapper;
    bool from_windows;
    bool supersedes; /* any earlier entry of its name, as in a tar file that was appended to */
} entry;

static inline entry entry_named(const char *name)
{
    return (entry){.name = name, .name_length = (uint32_t)strlen(name)};
}

/* A NULL name leaves the entry as it is. */
static inline entry entry_renamed(entry original, const char *name)
{
    if (name != NULL) {
        original.name = name;
        original.name_length = (uint32_t)strlen(name);
    }
    return original;
}

static inline span span_of_name(const entry *named)
{
    return (span){(const uint8_t *)named->name, named->name_length};
}

static inline bool entry_is_sparse(const entry *described)
{
    return described->metadata != NULL && described->metadata->is_sparse;
}

/* Copies a name into `pool`, without closing slashes. `has_backslashes` first turns each backslash
 * into a slash, so the name must be decoded already: Shift-JIS has that byte inside characters. */
bool entry_set_name(entry *into, span decoded, bool has_backslashes, arena *pool, failure *why);

/* For an entry without a Unix mode, as from Windows; set its type first. The umask then applies.
 * Windows' read-only attribute counts only for files: on a folder it marks a customised view. */
void entry_set_default_mode(entry *into, bool is_read_only);

/* How many bytes of content lie outside holes. */
uint64_t entry_data_size(const entry *described);

/* Copies the entry and all that it points to into `pool`. */
bool entry_copy(entry *to, const entry *from, arena *pool, failure *why);

/* ZIP has no private range, so pleat keeps to IDs whose low byte no reader takes for its own. */
static inline bool method_is_private(uint32_t id)
{
    return id >> 8 >= 0xC3 && id >> 8 <= 0xFF && (id & 0xFF) >= 0xD0 && (id & 0xFF) <= 0xEF;
}

#endif
