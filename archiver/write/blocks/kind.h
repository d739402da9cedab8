/* Sorts content into the kinds that want different methods, and so different solid blocks. */
#ifndef PLEAT_ARCHIVER_WRITE_BLOCKS_KIND_H
#define PLEAT_ARCHIVER_WRITE_BLOCKS_KIND_H

#include "formats/base/wire.h"

typedef enum content_kind {
    KIND_GENERAL, /* text, and all that is none of the others */
    KIND_X86,     /* 32-bit */
    KIND_X64,
    KIND_ARM64,
    KIND_PROGRAM_DATA, /* the parts of a program that are no code */
    KIND_COMPRESSED, /* such as video, of which a quick method saves about as much as a slow one */
    KIND_INCOMPRESSIBLE,
    CONTENT_KINDS
} content_kind;

static inline bool kind_is_x86(content_kind kind)
{
    return kind == KIND_X86 || kind == KIND_X64;
}

/* Classifies a file by its first bytes: KIND_GENERAL, KIND_COMPRESSED, or the instruction set of a
 * program. */
content_kind kind_of_head(span head);
/* Classifies a whole file or a part of it. `of_head` is the file's kind_of_head(). */
content_kind kind_of_data(span data, content_kind of_head);

#endif
