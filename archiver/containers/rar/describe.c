#include "archiver/containers/rar/describe.h"

#include "archiver/names/name_table.h"
#include "archiver/read/input/legacy_names.h"
#include "formats/rar/mapped_name.h"

typedef struct renamer {
    name_decoder names;
    buffer bytes;
    arena *pool;
} renamer;

/* As in tar, bytes that are not UTF-8 are kept unless the user has chosen an encoding. */
static bool unmap(renamer *self, span *text, failure *why)
{
    if (!rar_name_is_mapped(*text))
        return true;
    if (!rar_unmap_name(*text, &self->bytes, why))
        return false;
    *text = span_of_buffer(&self->bytes);
    return self->names.chosen.name == NULL || name_decoder_run(&self->names, *text, text, why);
}

static bool unmap_target(renamer *self, const char **target, failure *why)
{
    if (*target == NULL)
        return true;
    span text = span_of_text(*target);
    if (!rar_name_is_mapped(text))
        return true;
    return unmap(self, &text, why) &&
           (*target = arena_text(self->pool, (const char *)text.data, text.size, why)) != NULL;
}

/* RAR 4 puts backslashes between folders on every system. */
static bool decode_name(renamer *self, rar_member *member, failure *why)
{
    entry *described = &member->entry;
    span name = span_of_name(described);
    if (!(member->has_legacy_name ? name_decoder_run(&self->names, name, &name, why)
                                  : unmap(self, &name, why)) ||
        !entry_set_name(described, name, !member->is_rar5, self->pool, why) ||
        !unmap_target(self, &described->link_target, why) ||
        !unmap_target(self, &member->copy_of, why))
        return false;
    if (described->type == ENTRY_SYMLINK && described->link_target != NULL)
        described->size = strlen(described->link_target);
    return true;
}

static bool decode_names(rar_index *index, const open_settings *settings, failure *why)
{
    renamer self = {.pool = &index->pool};
    bool ok = legacy_names_start(&self.names, settings, why);
    FOR_EACH (member, &index->members)
        ok = ok && (!member->has_legacy_name ||
                    name_decoder_observe(&self.names, span_of_name(&member->entry), why));
    FOR_EACH (member, &index->members)
        ok = ok && decode_name(&self, member, why);
    if (ok)
        legacy_names_report(&self.names, settings->log);
    name_decoder_free(&self.names);
    buffer_free(&self.bytes);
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
    described->packed_size = member->packed_size;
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
    if (index->has_doubtful_end && index->missing_end.kind == FAILURE_NONE && settings->log != NULL)
        report_warning(settings->log, "the archive has no end block, so nothing shows whether "
                                      "entries are missing at its end");
    return decode_names(index, settings, why) && find_origins(index, why);
}
