#include "archiver/containers/pleat/unwrap/content_store.h"

void content_store_start(content_store *self, version_store *store, content_streams *streams)
{
    dedup_start(&self->dedup, store, streams);
    self->workers = (segment_workers){.allowed = store->settings->allowed};
    for (unsigned depth = 0; depth <= MAX_HEIGHT; depth++)
        self->intakes[depth] = (intake){&self->dedup, depth, .queue.workers = &self->workers};
    for (unsigned depth = 0; depth < MAX_HEIGHT; depth++) {
        assembly_start(&self->assemblies[depth], &self->intakes[depth + 1]);
        self->intakes[depth].queue.receiver = &self->assemblies[depth].receiver;
    }
}

void content_store_free(content_store *self)
{
    segment_workers_free(&self->workers);
    for (unsigned depth = 0; depth < MAX_HEIGHT; depth++) {
        segment_queue_free(&self->intakes[depth].queue);
        file_cutter_free(&self->intakes[depth].cutter);
        assembly_free(&self->assemblies[depth]);
    }
    dedup_free(&self->dedup);
}

bool content_store_flush(content_store *self, failure *why)
{
    return intake_drain(self->intakes, why) && dedup_flush(&self->dedup, why);
}
