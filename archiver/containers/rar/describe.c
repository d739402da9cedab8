#include "archiver/containers/rar/describe.h"

#include "archiver/names/name_table.h"
#include "archiver/read/input/legacy_names.h"

static span name_of(const rar_member *member)
{
    return (span){(const uint8_t *)member->entry.name, member->entry.name_length};
}

/* RAR 4 puts backslashes between folders on every system. */
static bool decode_name(rar_member *member, name_decoder *names, arena *pool, failure *why)
{
    span decoded = name_of(member);
    return (!member->has_legacy_name || name_decoder_run(names, decoded, &decoded, why)) &&
           entry_set_name(&member->entry, decoded, !member->is_rar5, pool, why);
}

static bool decode_names(rar_index *index, const open_settings *settings, failure *why)
{
    name_decoder names;
    bool ok = legacy_names_start(&names, settings, why);
    FOR_EACH (member, &index->members)
        ok = ok && (!member->has_legacy_name || name_decoder_observe(&names, name_of(member), why));
    FOR_EACH (member, &index->members)
        ok = ok && decode_name(member, &names, &index->pool, why);
    if (ok)
        legacy_names_report(&names, settings->log);
    name_decoder_free(&names);
    return ok;
}

static void describe(rar_member *member)
{
    static const cipher_kind ciphers[] = {[RAR_CIPHER_NONE] = CIPHER_NONE,
                                          [RAR_CIPHER_RAR3] = CIPHER_AES128,
                                          [RAR_CIPHER_RAR5] = CIPHER_AES256,
                                          [RAR_CIPHER_OTHER] = CIPHER_UNSUPPORTED};
    entry *described = &member->entry;
    const metadata *owner = &member->owner;
    if (described->type == ENTRY_DIRECTORY)
        described->size = 0;
    described->packed_size = SIZE_UNKNOWN;
    described->cipher = ciphers[member->encryption.cipher];
    described->crc32 = member->sums.crc32;
    described->has_crc32 = member->sums.has_crc32 && !member->sums.are_keyed &&
                           !member->lacks_end && member->copy_of == NULL &&
                           (described->type == ENTRY_FILE || member->packed_size > 0);
    if (owner->has_owner || owner->user_name != NULL || owner->group_name != NULL)
        described->metadata = owner;
}

static bool find_origins(rar_index *index, failure *why)
{
    name_table files = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < index->members.count; i++) {
        rar_member *member = &index->members.items[i];
        member->origin = i;
        if (member->copy_of != NULL) {
            const uint32_t *found =
                name_table_find(&files, member->copy_of, strlen(member->copy_of));
            member->origin = found != NULL ? *found : RAR_NO_ORIGIN;
            if (found != NULL)
                member->entry.size = index->members.items[*found].entry.size;
        }
        ok = member->entry.type != ENTRY_FILE || member->origin > UINT32_MAX ||
             name_table_set(&files, member->entry.name, member->entry.name_length,
                            (uint32_t)member->origin, why);
    }
    name_table_free(&files);
    return ok;
}

bool rar_describe_members(rar_index *index, const open_settings *settings, failure *why)
{
    FOR_EACH (member, &index->members)
        describe(member);
    return decode_names(index, settings, why) && find_origins(index, why);
}
