#include "formats/sniff.h"

#include "formats/ar.h"
#include "formats/base/buffer.h"
#include "formats/cab/spec.h"
#include "formats/cpio.h"
#include "formats/lha/header.h"
#include "formats/pleat/open.h"
#include "formats/streams/streams.h"
#include "formats/tar/header.h"

#include <strings.h>

/* POSIX.1, ustar Interchange Format; ECMA-119, 8.1 */
enum { TAR_MAGIC = 257, ISO_MAGIC = 32769 };

/* For a first header that fails its checksum. Text can hold the word too, but not with a NUL. */
static bool has_tar_magic(span head)
{
    return (span_has_at(head, TAR_MAGIC, "ustar") && head.size > TAR_MAGIC + 7) &&
           (head.data[TAR_MAGIC + 5] == '\0' || head.data[TAR_MAGIC + 7] == '\0');
}

file_format sniff_format(span head)
{
    static const struct {
        const char *magic;
        file_format kind;
    } signatures[] = {
        {"PK\3\4", FORMAT_ZIP},           {"PK\7\10", FORMAT_ZIP},
        {"PK00PK", FORMAT_ZIP},           {"PK\5\6", FORMAT_ZIP},
        {CAB_MAGIC, FORMAT_CAB},          {AR_MAGIC, FORMAT_AR},
        {"\xED\xAB\xEE\xDB", FORMAT_RPM}, {"xar!", FORMAT_XAR},
        {"Rar!\x1A\x07", FORMAT_RAR},     {"7z\xBC\xAF\x27\x1C", FORMAT_7Z},
    };
    /* First, because a tar file begins with a name, which can look like anything. */
    if (tar_is_header(head))
        return FORMAT_TAR;
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        if (span_has_at(head, 0, signatures[i].magic))
            return signatures[i].kind;
    }
    if (solid_has_signature(head))
        return FORMAT_PLEAT;
    if (lha_resembles_header(head))
        return FORMAT_LHA;
    if (cpio_is_header(head))
        return FORMAT_CPIO;
    if (stream_format_of(head) != NULL)
        return FORMAT_STREAM;
    if (has_tar_magic(head))
        return FORMAT_TAR;
    if (span_has_at(head, ISO_MAGIC, "BEA01\1"))
        return FORMAT_UDF;
    return span_has_at(head, ISO_MAGIC, "CD001\1") ? FORMAT_ISO : FORMAT_UNKNOWN;
}

/* A search of the whole file is worth its time only where the name promises something. */
static bool has_lost_both_ends(source *from, uint64_t size, const char *path)
{
    const char *suffix = strrchr(path, '.');
    archive_id id;
    return suffix != NULL && strcasecmp(suffix, ".pleat") == 0 && scan_for_id(from, size, &id);
}

file_format sniff_tail(source *from, uint64_t size, const char *path)
{
    return solid_has_tail(from, size) || has_lost_both_ends(from, size, path) ? FORMAT_PLEAT
                                                                              : FORMAT_UNKNOWN;
}

const char *sniff_unsupported(span head)
{
    static const struct {
        size_t offset;
        const char *magic;
        const char *name;
    } formats[] = {
        {0, "BZ3v1", "bzip3"},
        {0, "hsqs", "squashfs"},
        {0, "MSWIM", "wim"},
        {0, "!<thin>\n", "thin ar"},
        {0, "<bigaf>\n", "AIX big ar"},
        {0, "<aiaff>\n", "AIX small ar"},
        {0, "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", "msi or old Office"},
        {0, "SQLite format 3", "SQLite"},
        {0, "RE~^", "RAR 1.3"},
        {0, "ISc(", "InstallShield"},
        {7, "**ACE**", "ace"},
        {0, "QFI\xFB", "qcow"},
        {0, "7kSt\xA0", "zpaq"},
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (span_has_at(head, formats[i].offset, formats[i].magic))
            return formats[i].name;
    }
    return NULL;
}
