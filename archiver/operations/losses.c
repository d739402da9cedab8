#include "archiver/operations/losses.h"

#include <stdio.h>

void losses_add(losses *lost, const entry *converted, const container *target)
{
    lost->has[LOSS_ENCRYPTION] |=
        converted->cipher != CIPHER_NONE && (target->abilities & (CAN_ENCRYPT | CAN_SEAL)) == 0;
    lost->has[LOSS_HIDDEN_LINKS] |= converted->type == ENTRY_SYMLINK &&
                                    converted->cipher != CIPHER_NONE &&
                                    container_shows_names(target);
    lost->has[LOSS_COMMENTS] |= converted->has_comment;
    lost->has[LOSS_HARD_LINKS] |=
        converted->type == ENTRY_HARDLINK && !container_has(target, KEEPS_HARD_LINKS);
    const metadata *more = converted->metadata;
    if (more == NULL)
        return;
    const bool drops_attributes = !container_has(target, KEEPS_ATTRIBUTES);
    lost->has[LOSS_ACLS] |=
        drops_attributes && (more->access_acl != NULL || more->default_acl != NULL);
    lost->has[LOSS_ATTRIBUTES] |= drops_attributes && more->attribute_count > 0;
    lost->has[LOSS_OWNERS] |= more->has_owner && !container_has(target, KEEPS_OWNERS);
    lost->has[LOSS_HOLES] |= more->is_sparse && !container_has(target, KEEPS_HOLES);
}

void losses_report(const losses *lost, const container *target, report *log)
{
    static const char *const names[LOSS_COUNT] = {
        [LOSS_ENCRYPTION] = "encryption",
        [LOSS_HIDDEN_NAMES] = "the encryption of names and sizes",
        [LOSS_HIDDEN_LINKS] = "the encryption of symbolic links' targets",
        [LOSS_RECOVERY_DATA] = "recovery data",
        [LOSS_ACLS] = "ACLs",
        [LOSS_ATTRIBUTES] = "extended attributes",
        [LOSS_COMMENTS] = "comments",
        [LOSS_OWNERS] = "owners",
        [LOSS_HARD_LINKS] = "hard links (each is a copy now)",
        [LOSS_HOLES] = "holes (they are zeros now)"};
    char list[300] = "";
    bool is_grave = false;
    for (loss kind = 0; kind < LOSS_COUNT; kind++) {
        const size_t used = strlen(list);
        if (lost->has[kind])
            snprintf(list + used, sizeof list - used, "%s%s", used > 0 ? ", " : "", names[kind]);
        is_grave |= lost->has[kind] && kind < LOSS_OWNERS;
    }
    if (list[0] != '\0')
        report_remark(log, is_grave ? SEVERITY_WARNING : SEVERITY_NOTE, REMEDY_NONE,
                      "the conversion to %s drops: %s", target->name, list);
}
