/* The keys of one archive. Deriving one is slow by design, and its folders usually share it. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_KEYRING_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_KEYRING_H

#include "archiver/keys/password.h"
#include "formats/sevenzip/cipher.h"

#include <pthread.h>

enum { KEYRING_SIZE = 16 };
/* For a whole archive, since each folder could have its own salt: 2048 keys of the usual cost. */
enum { KEYRING_MAX_ROUNDS = 1 << 30 };

typedef struct keyring {
    password *secret;
    unsigned retries;     /* the password's, when the keys were derived */
    pthread_mutex_t lock; /* guards all below, and the fetching of the password */
    struct {
        sevenzip_key_recipe recipe;
        sevenzip_key key;
    } kept[KEYRING_SIZE];
    size_t derived;
    uint64_t rounds_spent;
} keyring;

void keyring_start(keyring *self, password *secret);
/* Any thread may call it. The caller wipes the key. */
bool keyring_find(keyring *self, const sevenzip_key_recipe *recipe, sevenzip_key *key,
                  failure *why);
void keyring_wipe(keyring *self);

#endif
