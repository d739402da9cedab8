#include "archiver/containers/pleat/protect/recovery.h"

#include "archiver/names/numbers.h"
#include "archiver/read/input/module.h"
#include "formats/parity/search.h"

const erasure_module *load_erasure_module(failure *why)
{
    const erasure_module *codes = module_find(ERASURE_MODULE, ERASURE_SYMBOL, "ISA-L", why);
    if (codes == NULL)
        failure_prefix(why, "recovery data");
    return codes;
}

static bool mend_groups(recovery *self, const parity_group_list *groups, failure *why)
{
    const erasure_module *codes = NULL;
    FOR_EACH (group, groups) {
        const uint64_t lost_before = self->counts.lost;
        if ((codes == NULL && (codes = load_erasure_module(why)) == NULL) ||
            !parity_mend_group(group, codes, &self->mended, &self->counts, why))
            return false;
        self->covered += group->end - group->start;
        self->has_lost_end = group->end > self->mended.base_size && self->counts.lost > lost_before;
    }
    return true;
}

static void report_outcome(const recovery *self)
{
    const short_text restored = format_size(self->counts.restored * SHARD_SIZE);
    if (self->error.kind != FAILURE_NONE)
        report_warning(self->log, "its recovery data was not used: %s", self->error.text);
    else if (self->counts.lost > 0)
        report_warning(self->log,
                       "damaged: its recovery data restored %s, but %s are beyond its reach",
                       restored.text, format_size(self->counts.lost * SHARD_SIZE).text);
    else if (self->counts.restored > 0)
        report_remark(self->log, SEVERITY_WARNING, REMEDY_REPAIR,
                      "damaged: its recovery data restored %s while it was read, but the archive "
                      "itself is not mended",
                      restored.text);
}

bool recovery_run(recovery *self)
{
    pthread_mutex_lock(&self->lock);
    if (!self->has_run) {
        self->has_run = true;
        parity_group_list groups = {0};
        failure why;
        if (!parity_find_groups(self->mended.base, self->mended.base_size, &groups, &why) ||
            !mend_groups(self, &groups, &why))
            self->error = why;
        array_free(&groups);
        if (self->log != NULL)
            report_outcome(self);
    }
    pthread_mutex_unlock(&self->lock);
    return self->error.kind == FAILURE_NONE && self->counts.restored > 0;
}

static source *mend(file_mender *base)
{
    recovery *self = (recovery *)base;
    return recovery_run(self) ? &self->mended.source : NULL;
}

void recovery_start(recovery *self, source *from, uint64_t size, report *log)
{
    *self = (recovery){.mender = {mend},
                       .mended = overlay_start(from, size, &self->patches.storage),
                       .patches = scratch_start(SCRATCH_PUBLIC),
                       .log = log,
                       .lock = PTHREAD_MUTEX_INITIALIZER};
}

void recovery_free(recovery *self)
{
    overlay_free(&self->mended);
    scratch_close(&self->patches);
}
