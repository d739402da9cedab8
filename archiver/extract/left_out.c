#include "archiver/extract/left_out.h"

#include <stdio.h>

void left_out_add(left_out *all, restorer *rules, const entry *extracted)
{
    all->setuid_bits |= !rules->settings->keeps_setuid && extracted->has_mode &&
                        (extracted->mode & (S_ISUID | S_ISGID)) != 0;
    const metadata *meta = extracted->metadata;
    if (meta == NULL)
        return;
    all->owners = all->owners || (!rules->restores_owners && !restorer_is_owner(rules, meta));
    all->acls |= !rules->restores_acls && (meta->access_acl != NULL || meta->default_acl != NULL);
    for (size_t i = 0; i < meta->attribute_count; i++)
        all->attributes |= !restorer_takes_attribute(rules, &meta->attributes[i]);
}

/* A download's owners mean nothing here, and its setuid bits are better gone. So -q hides the line
 * unless data or protection was left out. */
void left_out_report(const left_out *all, const restorer *rules)
{
    const extract_settings *settings = rules->settings;
    const struct {
        bool is_due;
        const char *text;
    } kinds[] = {{all->owners, "owners"},
                 {all->acls, "ACLs"},
                 {all->attributes, settings->is_backup ? "extended attributes outside user.*"
                                                       : "extended attributes"},
                 {all->destination_mode, "the mode of the destination itself"},
                 {all->setuid_bits, "setuid and setgid bits"}};
    char list[200] = "";
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const size_t used = strlen(list);
        if (kinds[i].is_due)
            snprintf(list + used, sizeof list - used, "%s%s", used > 0 ? ", " : "", kinds[i].text);
    }
    const bool lacks_owners = all->owners && !settings->leaves_owners;
    const bool lacks_more = all->acls || all->attributes || all->destination_mode;
    static const remedy remedies[2][2] = {{REMEDY_NONE, REMEDY_KEEP_SETUID},
                                          {REMEDY_KEEP_METADATA, REMEDY_KEEP_METADATA_AND_SETUID}};
    if (list[0] != '\0')
        report_remark(settings->log,
                      lacks_more || (lacks_owners && settings->is_backup) ? SEVERITY_WARNING
                                                                          : SEVERITY_NOTE,
                      remedies[lacks_owners || lacks_more][all->setuid_bits],
                      "recorded, but not restored: %s", list);
}
