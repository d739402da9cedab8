/* Gives what was extracted its mode and time, and as far as the settings ask its owner, extended
 * attributes and ACLs. Any thread may call it. */
#ifndef PLEAT_ARCHIVER_RESTORE_H
#define PLEAT_ARCHIVER_RESTORE_H

#include "archiver/extract/settings.h"
#include "archiver/extract/unrestored.h"
#include "archiver/fs/attributes.h"
#include "archiver/fs/owners.h"

#include <pthread.h>
#include <sys/stat.h>

typedef struct restorer {
    const extract_settings *settings;
    mode_t umask;
    uid_t user;
    gid_t group;
    bool restores_owners;
    bool restores_acls;
    /* Some folder has another group than `group`, and may hand that down to what is made in it. */
    atomic_bool meets_other_group;
    /* Some folder has a default ACL, which replaces the umask for what is made in it: acl(5). */
    atomic_bool meets_default_acl;
    unrestored lost;
    pthread_mutex_t owners_lock;
    owner_cache owners;
} restorer;

/* What an entry is to end up with. */
typedef struct final_status {
    const metadata *metadata; /* NULL if there is none to restore */
    struct timespec mtime;
    mode_t mode;
    entry_type type;
    bool sets_mode;
    bool sets_time;
} final_status;

void restorer_start(restorer *self, const extract_settings *settings);
void restorer_free(restorer *self);

/* Call it for each folder that this run did not make, before anything is made in it. */
void restorer_inspect_folder(restorer *self, file_location folder);

/* Whether the entry's owner and group are those of this process, or are not recorded. */
bool restorer_is_owner(restorer *self, const metadata *meta);
bool restorer_takes_attribute(const restorer *self, const attribute *recorded);

/* For what this run creates. It leaves out metadata that the creation gives anyway. */
final_status final_status_of(restorer *self, const entry *described);
/* For a folder that was there before. */
final_status final_status_over(restorer *self, const entry *described);
/* The mode to create it with. */
mode_t creation_mode(const final_status *wanted);
/* Whether what was created with the mode `created` surely has the mode `wanted` already. */
bool creation_gives_mode(const restorer *self, mode_t created, mode_t wanted);

/* What the file system or the user's rights do not allow is added to `lost` under `path`, and
 * is no failure. */
bool restore_status(restorer *self, file_location file, const char *path,
                    const final_status *wanted, failure *why);

#endif
