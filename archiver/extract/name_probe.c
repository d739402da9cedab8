#include "archiver/extract/name_probe.h"

#include "archiver/names/portable.h"
#include "archiver/pipeline/interrupt.h"
#include "formats/base/utf8.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#define PLAIN_BYTES "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 ._-+,=@~()"
enum { PLAIN_LENGTH = 64 };

enum oddity { ENDS_IN_DOT = 1, ENDS_IN_SPACE = 2, NOT_UTF8 = 4, DOS_DEVICE = 8 };

typedef struct name_traits {
    size_t bytes;
    size_t characters;
    unsigned oddities;
    bool has_new_byte;
} name_traits;

static name_traits traits_of(const name_probe *probe, const char *name)
{
    name_traits traits = {0};
    uint8_t all_bits = 0;
    uint8_t last = 0;
    for (const uint8_t *at = (const uint8_t *)name; *at != '\0'; at++) {
        traits.bytes++;
        traits.characters += (*at & 0xC0) != 0x80;
        traits.has_new_byte |= !probe->has_byte[*at];
        all_bits |= last = *at;
    }
    traits.oddities = (last == '.' ? ENDS_IN_DOT : 0U) | (last == ' ' ? ENDS_IN_SPACE : 0U) |
                      (all_bits >= 0x80 && !utf8_is_valid(name, traits.bytes) ? NOT_UTF8 : 0U) |
                      (is_dos_device(name, traits.bytes) ? DOS_DEVICE : 0U);
    return traits;
}

static void accept_bytes(name_probe *probe, const char *bytes)
{
    for (; *bytes != '\0'; bytes++)
        probe->has_byte[(uint8_t)*bytes] = true;
}

bool name_probe_knows(name_probe *probe, dev_t device, const char *name)
{
    if (probe->most_bytes == 0 || probe->device != device) {
        *probe = (name_probe){
            .device = device, .most_bytes = PLAIN_LENGTH, .most_characters = PLAIN_LENGTH};
        accept_bytes(probe, PLAIN_BYTES);
    }
    const name_traits traits = traits_of(probe, name);
    return !traits.has_new_byte && traits.bytes <= probe->most_bytes &&
           traits.characters <= probe->most_characters && (traits.oddities & ~probe->oddities) == 0;
}

/* Returns an errno value, or 0. */
static int create_and_remove(int folder, const char *name)
{
    interrupt_hold();
    const int fd = openat(folder, name, O_RDONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    const int code = fd < 0 ? errno : 0;
    if (fd >= 0) {
        close(fd);
        unlinkat(folder, name, 0);
    }
    interrupt_release();
    return code;
}

name_verdict name_probe_try(name_probe *probe, dev_t device, int folder, const char *name)
{
    if (name_probe_knows(probe, device, name))
        return NAME_ACCEPTED;
    const int code = create_and_remove(folder, name);
    if (code == ENAMETOOLONG)
        return NAME_TOO_LONG;
    /* SMB servers and some FUSE drivers answer ENOENT. */
    if (code == EINVAL || code == EILSEQ || code == ENOENT)
        return NAME_INVALID;
    if (code == 0 || code == EEXIST) {
        const name_traits traits = traits_of(probe, name);
        probe->most_bytes = (size_t)max_u64(probe->most_bytes, traits.bytes);
        probe->most_characters = (size_t)max_u64(probe->most_characters, traits.characters);
        probe->oddities |= traits.oddities;
        accept_bytes(probe, name);
    }
    return NAME_ACCEPTED;
}
