/* What the fuzz targets share. */
#ifndef PLEAT_TESTS_FUZZ_TARGET_H
#define PLEAT_TESTS_FUZZ_TARGET_H

#include <stdbool.h>
#include <stdlib.h>

/* Behind a declaration: the linker's --wrap sends the calls of `name` to that function. */
#define WRAPPER(name) __asm__("__wrap_" #name)

static inline void require(bool holds)
{
    if (!holds)
        abort();
}

#endif
