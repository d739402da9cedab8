/* Finds each member's headers in a tar file, and keeps count of the damage that it passes. */
#ifndef PLEAT_FORMATS_TAR_SCANNER_H
#define PLEAT_FORMATS_TAR_SCANNER_H

#include "formats/tar/extensions.h"
#include "formats/tar/gap.h"
#include "formats/tar/reader.h"

/* Whether extension headers of the coming member may have been lost. */
typedef enum extension_state {
    EXTENSIONS_WHOLE,
    EXTENSIONS_AFTER_ZEROS, /* which were probably an end marker, but may have replaced headers */
    EXTENSIONS_AFTER_DAMAGE,
    EXTENSIONS_UNREADABLE
} extension_state;

/* Set `from` and `origin`, and zero the rest. */
typedef struct tar_scanner {
    tar_source from;
    uint64_t origin; /* where in the input the archive begins */
    bool has_ended;
    bool has_global_overrides;
    pax_globals globals;
    buffer global_body;
    failure first_flaw;
    uint64_t flaw_count;

    /* The member that was found last. */
    tar_header header;
    uint64_t size;             /* from the header's field */
    tar_extensions extensions; /* with what it inherits from global headers */
    extension_state extension_state;
    tar_gap gap;            /* the last one before it */
    uint64_t globals_start; /* these two are as in tar_member */
    uint64_t start;
    bool is_continued; /* a global header says that it began on an earlier volume */
    bool is_usable;    /* if not, a flaw was noted and the member is only to be skipped */
} tar_scanner;

/* Goes to `offset`, and reads on to the end of an entry's own header, or sets has_ended. */
bool tar_scan(tar_scanner *scanner, uint64_t offset, failure *why);
/* Notes a flaw: what is wrong with the last member, and what became of it ("was skipped"). */
void tar_note_member(tar_scanner *scanner, const failure *fault, const char *outcome);
void tar_scanner_free(tar_scanner *scanner);

/* Consumes from 1 to `most` bytes: as many as the input's window has. */
bool tar_take_some(input *in, uint64_t most, span *piece, failure *why);

#endif
