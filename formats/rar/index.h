/* The members of a RAR archive, from the headers of all its volumes. */
#ifndef PLEAT_FORMATS_RAR_INDEX_H
#define PLEAT_FORMATS_RAR_INDEX_H

#include "formats/base/array.h"
#include "formats/base/volumes.h"
#include "formats/rar/keys.h"

/* The file that was named, which may be any volume. */
typedef struct rar_file {
    source *bytes;
    uint64_t size;
    const char *path; /* NULL where no other volumes are to be looked for */
    uint64_t start;   /* of the signature, which in a self-extractor follows the program */
} rar_file;

typedef struct rar_index {
    source source; /* `named`, and behind it `others` */
    rar_file named;
    volumes others;
    ARRAY(rar_member) members;
    ARRAY(rar_extent) extents;
    arena pool;
    bool has_encrypted_headers;
    bool has_rar3_cipher;  /* on any member */
    bool has_doubtful_end; /* no end block: sound by RAR 2's rules, but a later RAR wrote it */
    failure missing_start; /* the first volume is not there */
    failure missing_end;   /* a volume lacks the end block that its format has */
    failure obstacle;      /* why the members end before the archive does */
} rar_index;

/* Fails only if no member could be read. The struct must not move. Free it whatever the result. */
bool rar_index_read(rar_index *index, rar_file named, rar_keyring *keys, failure *why);
void rar_index_free(rar_index *index);

#endif
