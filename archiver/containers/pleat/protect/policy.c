#include "archiver/containers/pleat/protect/policy.h"

#include "archiver/containers/pleat/protect/recovery.h"
#include "archiver/pipeline/pipeline.h"
#include "formats/pleat/key_slots.h"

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

static bool note_created(version_protection *self, failure *why)
{
    return keychain_note_created(self->asked->keys, span_of_buffer(&self->key_slots), &self->key,
                                 self->asked->password.data != NULL, why);
}

static void *derive(void *argument)
{
    version_protection *self = argument;
    failure why;
    if (!key_slots_complete(&self->completed_slots, &self->key, self->asked->password, &why))
        self->derivation = why;
    return NULL;
}

static bool start_deriving(version_protection *self)
{
    failure ignored;
    if (self->asked->password.data == NULL ||
        !buffer_append(&self->completed_slots, self->key_slots.data, self->key_slots.size,
                       &ignored))
        return false;
    return self->is_deriving = worker_thread_create(&self->deriver, derive, self);
}

static void join_deriver(version_protection *self)
{
    if (self->is_deriving)
        pthread_join(self->deriver, NULL);
    self->is_deriving = false;
}

bool protection_end_deriving(version_protection *self, failure *why)
{
    join_deriver(self);
    if (self->derivation.kind != FAILURE_NONE)
        return fail_as(why, &self->derivation);
    memcpy(self->key_slots.data, self->completed_slots.data, self->key_slots.size);
    return note_created(self, why);
}

bool protection_start(version_protection *self, const protection_request *asked,
                      const solid_index *appends_to, bool may_overlap, failure *why)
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
    return (may_overlap && start_deriving(self)) ||
           (key_slots_complete(&self->key_slots, &self->key, asked->password, why) &&
            note_created(self, why));
}

void protection_free(version_protection *self)
{
    join_deriver(self);
    buffer_free(&self->completed_slots);
    sodium_memzero(&self->key, sizeof self->key);
    buffer_free(&self->key_slots);
}
