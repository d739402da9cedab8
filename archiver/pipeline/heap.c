#include "archiver/pipeline/heap.h"

#include "formats/base/buffer.h"

#include <malloc.h>
#include <stdlib.h>
#include <sys/resource.h>

/* A short run stays within the first SMALL_START bytes, and never has a huge page cleared for it.
 * Ordinary work fits into the HUGE_SPAN that follows. Larger buffers ask for their own. */
enum { SMALL_START = 384 << 10, HUGE_SPAN = 24 << 20 };

#ifdef __GLIBC__
static bool is_scarce(unsigned resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur / 16 < HUGE_SPAN;
}

void heap_setup(void)
{
    /* Buffers are reused, so threads seldom allocate, and can share one heap. */
    mallopt(M_ARENA_MAX, 1);
    if (is_scarce(RLIMIT_AS) || is_scarce(RLIMIT_DATA))
        return;
    mallopt(M_TRIM_THRESHOLD, 2 * HUGE_SPAN);
    mallopt(M_MMAP_THRESHOLD, HUGE_SPAN + 2 * HUGE_PAGE);
    uint8_t *stretch = malloc(HUGE_SPAN + HUGE_PAGE);
    mallopt(M_MMAP_THRESHOLD, LARGE_BUFFER);
    if (stretch == NULL)
        return;
    const size_t skipped = -(uintptr_t)(stretch + SMALL_START) % HUGE_PAGE;
    prefer_huge_pages(stretch + skipped + SMALL_START, HUGE_SPAN - SMALL_START);
    /* What is skipped stays allocated and untouched, and the rest goes back to the heap. */
    static void *volatile filler;
    filler = realloc(stretch, skipped + 1);
    (void)filler;
}
#else
void heap_setup(void)
{
}
#endif
