#include "archiver/containers/pleat/unwrap/recognition.h"

#include "archiver/codecs/coder/unwrap.h"
#include "archiver/pipeline/crash.h"
#include "formats/pleat/unwrapped.h"

#include <inttypes.h>

enum {
    /* A smaller file cannot gain what its further rows of the index cost. */
    LEAST_SIZE = 256,
    /* About the most memory that a byte of a small file takes, once it is unwrapped. */
    USUAL_EXPANSION = 16
};

static bool fits_memory(const installed_unwrapper *unwrapper, const pleat_file *file,
                        uint64_t memory, failure *why)
{
    const uint64_t most = WAITING_SEGMENTS_MEMORY + 2 * (uint64_t)file->part_size;
    const uint64_t buffers = min_u64(most, min_u64(file->file_size, most) * USUAL_EXPANSION);
    const uint64_t needed = buffers + unwrapper_workspace(unwrapper, buffers);
    return needed <= memory ||
           fail_with_remedy(why, FAILURE_LIMIT, REMEDY_MORE_MEMORY, "%s needs %" PRIu64 " MiB",
                            unwrapper->calls->name, (needed >> 20) + 1);
}

const installed_unwrapper *choose_unwrapper(const method_choice *choice, file_head head,
                                            unsigned depth, bool lacks_start, uint64_t memory,
                                            pleat_file *file)
{
    const size_t count = head.file_size < LEAST_SIZE ? choice->asked_unwrappers
                         : depth == 0                ? choice->entry_unwrappers
                                                     : choice->unwrapper_count;
    for (size_t i = 0; depth < MAX_HEIGHT && head.bytes.size > 0 && i < count; i++) {
        const installed_unwrapper *unwrapper = choice->unwrappers[i];
        failure fault;
        method how;
        *file =
            (pleat_file){.file_size = head.file_size, .depth = depth, .lacks_start = lacks_start};
        const crash_site caller = crash_site_set((crash_site){.entry = head.name});
        const bool is_recognised = unwrapper_recognises(unwrapper, head.bytes, file, &fault);
        crash_site_set(caller);
        if (is_recognised && i >= choice->asked_unwrappers &&
            specialist_recognise(choice, head, memory, &how))
            return NULL;
        if (is_recognised && fits_memory(unwrapper, file, memory, &fault))
            return unwrapper;
        if (fault.kind != FAILURE_NONE)
            plugin_drops_out(unwrapper->fault, head.name, &fault);
    }
    return NULL;
}

bool is_for_plugin(const method_choice *choice, file_head head, unsigned depth, uint64_t memory)
{
    method how;
    pleat_file file;
    return specialist_recognise(choice, head, memory, &how) ||
           choose_unwrapper(choice, head, depth, false, memory, &file) != NULL;
}
