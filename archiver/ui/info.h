/* What `info` has found out about an archive, and the two forms in which it says so. */
#ifndef PLEAT_ARCHIVER_UI_INFO_H
#define PLEAT_ARCHIVER_UI_INFO_H

#include "archiver/containers/container.h"
#include "archiver/ui/json.h"
#include "archiver/ui/totals.h"

enum { CIPHER_KINDS = CIPHER_UNSUPPORTED + 1 };

typedef struct archive_info {
    const container *container;
    archive_facts facts;
    bool has_problems; /* so entries may be missing from the counts */
    /* The rest adds up the entries, and is zero if the archive is locked. */
    entry_total all;
    uint64_t files;
    uint64_t folders;
    /* These count files. An empty one is mostly stored plainly whatever the others are, and is then
     * left out. */
    method_totals methods;
    uint64_t files_with[CIPHER_KINDS];
} archive_info;

static inline bool info_has_cipher(const archive_info *info, cipher_kind cipher)
{
    return cipher != CIPHER_NONE && (info->files_with[cipher] > 0 || info->facts.cipher == cipher);
}

static inline bool info_is_encrypted(const archive_info *info)
{
    bool is_encrypted = false;
    for (cipher_kind cipher = CIPHER_NONE; cipher <= CIPHER_UNSUPPORTED; cipher++)
        is_encrypted |= info_has_cipher(info, cipher);
    return is_encrypted;
}

/* The name of a method in `methods`, where the archive as a whole may have it; or NULL. */
static inline const char *info_method(const archive_info *info, const method_total *used)
{
    if (strcmp(used->method.text, NO_METHOD_LABEL) != 0)
        return used->method.text;
    return info->facts.method.text[0] != '\0' ? info->facts.method.text : NULL;
}

void print_info(const archive_info *info);
void print_info_json(const archive_info *info, json_writer *json);

#endif
