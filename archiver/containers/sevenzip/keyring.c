#include "archiver/containers/sevenzip/keyring.h"

#include <sodium/utils.h>

void keyring_start(keyring *self, password *secret)
{
    *self = (keyring){.secret = secret, .lock = PTHREAD_MUTEX_INITIALIZER};
}

static bool find_or_derive(keyring *self, const sevenzip_key_recipe *recipe, sevenzip_key *key,
                           failure *why)
{
    for (size_t i = 0; i < min_size(self->derived, KEYRING_SIZE); i++) {
        if (memcmp(&self->kept[i].recipe, recipe, sizeof *recipe) == 0) {
            *key = self->kept[i].key;
            return true;
        }
    }
    if (sevenzip_key_rounds(recipe) > KEYRING_MAX_ROUNDS - self->rounds_spent)
        return fail(why, FAILURE_REFUSED,
                    "refused: the archive has too many different keys to derive them all; name "
                    "fewer entries at a time");
    span bytes;
    if (!password_get(self->secret, false, &bytes, why)) {
        failure_prefix(why, "encrypted");
        return false;
    }
    if (!sevenzip_derive_key(recipe, bytes, key, why))
        return false;
    self->rounds_spent += sevenzip_key_rounds(recipe);
    const size_t slot = self->derived++ % KEYRING_SIZE;
    self->kept[slot].recipe = *recipe;
    self->kept[slot].key = *key;
    return true;
}

bool keyring_find(keyring *self, const sevenzip_key_recipe *recipe, sevenzip_key *key, failure *why)
{
    pthread_mutex_lock(&self->lock);
    if (self->retries != self->secret->retries)
        keyring_wipe(self);
    self->retries = self->secret->retries;
    const bool ok = find_or_derive(self, recipe, key, why);
    pthread_mutex_unlock(&self->lock);
    return ok;
}

void keyring_wipe(keyring *self)
{
    sodium_memzero(self->kept, sizeof self->kept);
    self->derived = 0;
}
