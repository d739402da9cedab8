/* What a conversion drops because the new format cannot hold it. One message names all of it. */
#ifndef PLEAT_ARCHIVER_OPERATIONS_LOSSES_H
#define PLEAT_ARCHIVER_OPERATIONS_LOSSES_H

#include "archiver/containers/container.h"

typedef enum loss {
    LOSS_ENCRYPTION,
    LOSS_HIDDEN_NAMES,
    LOSS_HIDDEN_LINKS,
    LOSS_RECOVERY_DATA,
    LOSS_ACLS,
    LOSS_ATTRIBUTES,
    LOSS_COMMENTS,
    LOSS_OWNERS, /* from here on no data and no protection is lost, so -q hides them */
    LOSS_HARD_LINKS,
    LOSS_HOLES,
    LOSS_COUNT
} loss;

typedef struct losses {
    bool has[LOSS_COUNT];
} losses;

/* Records what an entry loses when it is encoded again, as opposed to being copied as stored. */
void losses_add(losses *lost, const entry *converted, const container *target);
void losses_report(const losses *lost, const container *target, report *log);

#endif
