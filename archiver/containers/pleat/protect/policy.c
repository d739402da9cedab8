#include "archiver/containers/pleat/protect/policy.h"

#include "archiver/containers/pleat/protect/recovery.h"

#include <sodium/utils.h>

static bool choose_percent(version_protection *self, unsigned percent, failure *why)
{
    self->chosen.recovery_percent = percent;
    return percent == 0 || (self->chosen.codes = load_erasure_module(why)) != NULL;
}

static void use_own_key(version_protection *self)
{
    self->chosen.key = &self->key;
    self->chosen.key_slots = span_of_buffer(&self->key_slots);
}

bool protection_inherit(version_protection *self, const solid_index *from, failure *why)
{
    const solid_file *file = from->file;
    if (self->chosen.key == NULL && file->key != NULL && !self->asked->decrypts) {
        self->key = *file->key;
        if (!buffer_append(&self->key_slots, file->key_slots.data, file->key_slots.size, why))
            return false;
        use_own_key(self);
    }
    if (self->asked->sets_recovery || self->chosen.recovery_percent > 0 ||
        choose_percent(self, file->newest.features.recovery_percent, why))
        return true;
    why->remedy = REMEDY_DROP_RECOVERY;
    return false;
}

bool protection_start(version_protection *self, const protection_request *asked,
                      const solid_index *appends_to, failure *why)
{
    *self = (version_protection){.asked = asked, .chosen = {.signer = asked->signer}};
    if (asked->sets_recovery && !choose_percent(self, asked->recovery_percent, why))
        return false;
    if (appends_to != NULL)
        return protection_inherit(self, appends_to, why);
    if (!asked->encrypts)
        return true;
    if (!keychain_create(asked->keys, asked->password, &self->key, &self->key_slots, why))
        return false;
    use_own_key(self);
    return true;
}

void protection_free(version_protection *self)
{
    sodium_memzero(&self->key, sizeof self->key);
    buffer_free(&self->key_slots);
}
