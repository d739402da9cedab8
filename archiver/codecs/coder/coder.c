/* Manages a coder's workspace, and turns a plugin's status into a failure. */
#include "archiver/codecs/coder/steps.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { LARGE_WORKSPACE = 512 << 10 };

coder coder_start(uint64_t memory_limit)
{
    return (coder){.cpu = cpu_features(), .memory_limit = memory_limit};
}

static void unmap(coder *self)
{
    if (self->mapping != NULL)
        munmap(self->mapping, self->mapping_size);
    self->mapping = NULL;
    self->workspace_size = 0;
}

void coder_free(coder *self)
{
    unmap(self);
    buffer_free(&self->block);
    if (self->checker != NULL)
        coder_free(self->checker);
    free(self->checker);
    self->checker = NULL;
}

/* Pages cost nothing until they are touched, so the mapping is generous and is rarely replaced. */
static bool map_workspace(coder *self, size_t size, failure *why)
{
    const size_t rounded =
        (max_u64(size, self->workspace_size / 4 * 5) / HUGE_PAGE + 1) * HUGE_PAGE;
    unmap(self);
    void *mapping = mmap(NULL, rounded + HUGE_PAGE, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED)
        return fail_memory(why);
    self->mapping = mapping;
    self->mapping_size = rounded + HUGE_PAGE;
    self->workspace = self->mapping + -(uintptr_t)mapping % HUGE_PAGE;
    self->workspace_size = rounded;
    self->has_huge_pages = false;
    return true;
}

bool coder_may_use(const coder *self, uint64_t memory, failure *why)
{
    return (memory <= self->memory_limit && memory <= SIZE_MAX / 2) ||
           fail_with_remedy(why, FAILURE_NO_MEMORY, REMEDY_MORE_MEMORY,
                            "this needs %" PRIu64 " MiB of memory, and the limit is %" PRIu64
                            " MiB",
                            (memory >> 20) + 1, self->memory_limit >> 20);
}

bool coder_prepare(coder *self, pleat_call *call, size_t workspace_size, failure *why)
{
    if (!coder_may_use(self, workspace_size, why))
        return false;
    if ((self->mapping == NULL || workspace_size > self->workspace_size) &&
        !map_workspace(self, workspace_size, why))
        return false;
    /* Codecs access a large workspace at random, and would wait on page faults and the TLB. */
    if (workspace_size >= LARGE_WORKSPACE && !self->has_huge_pages) {
        prefer_huge_pages(self->workspace, self->workspace_size);
        self->has_huge_pages = true;
    }
    call->size = sizeof *call;
    call->cpu = self->cpu;
    call->workspace = self->workspace;
    call->workspace_size = workspace_size;
    call->memory_limit = self->memory_limit;
    return true;
}

bool coder_explain(const char *name, pleat_call *call, pleat_status status, failure *why)
{
    call->message[sizeof call->message - 1] = '\0';
    const char *reason = call->message[0] != '\0' ? call->message : "it gave no reason";
    switch (status) {
    case PLEAT_OK:
        return true;
    case PLEAT_DAMAGED:
        return fail(why, FAILURE_DAMAGED, "damaged %s data: %s", name, reason);
    case PLEAT_NO_MEMORY:
        return fail_with_remedy(why, FAILURE_NO_MEMORY, REMEDY_MORE_MEMORY,
                                "%s is out of memory: %s", name, reason);
    default:
        return fail(why, FAILURE_UNSUPPORTED, "%s: %s", name, reason);
    }
}
