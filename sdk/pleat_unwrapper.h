/* pleat_unwrapper.h: what only an UNWRAPPER needs. SPDX-License-Identifier: MIT
 *
 * An unwrapper takes a file apart, into inner files and a recipe that rebuilds its exact bytes. In
 * a .pleat archive the host then treats inner files as it treats any: it recognises them again,
 * stores equal ones once, and packs them with their kind.
 *
 * A file is cut into segments, each of which is unwrapped and rebuilt without any other. The host
 * rebuilds and compares each before it keeps it. One that is declined or comes back wrong is stored
 * as it is. Include pleat_codec.h, which includes this file. */
#ifndef PLEAT_UNWRAPPER_H
#define PLEAT_UNWRAPPER_H

#ifndef PLEAT_CODEC_H
#error "include pleat_codec.h, and not this file"
#endif

enum {
    PLEAT_MAX_SEGMENT = 64 << 20, /* of the file's bytes; also the most for part_size */
    PLEAT_MAX_ROOM = 256 << 20,   /* for a segment's inner files and recipe */
    PLEAT_MAX_OVERLAP = 64 << 10,
    PLEAT_MAX_INNER_FILES = 8192, /* in one segment */
    PLEAT_STATE_SIZE = 64 << 10,
    PLEAT_PLAN_SIZE = 256 << 10
};

typedef struct pleat_cut {
    uint32_t size;
    uint32_t is_last; /* the file ends with the bytes that are shown */
    /* Both are 64-byte aligned. The state has PLEAT_STATE_SIZE bytes, which are zero at the start
     * of a file and last from cut to cut. The plan has PLEAT_PLAN_SIZE, and is dirty. Either may
     * move, so keep no pointers in them. */
    void *state;
    void *plan;

    /* The results, which come in as zero. */
    size_t raw_size; /* how many of the bytes make the segment; at least 1 */
    /* The most that its inner files and its recipe take together. Keep it tight, since the host
     * judges by it whether a file expands absurdly. */
    size_t room;
    size_t plan_size; /* optional: how much of the plan unwrap() is to get */
} pleat_cut;

typedef struct pleat_segment {
    uint32_t size;
    const void *plan; /* as cut() left it; aligned as by malloc() */
    size_t plan_size;
    /* The host's buffers. The first two have `room` bytes each. */
    uint8_t *inner;
    uint8_t *recipe;
    uint32_t *file_sizes; /* for PLEAT_MAX_INNER_FILES numbers */
    size_t room;

    /* The results, which come in as zero. */
    size_t inner_size;
    size_t recipe_size; /* at least 1 */
    /* Optional. `inner` is this many files back to back, none empty. With 0 it is one file. */
    size_t file_count;
    /* An inner file may be longer than a segment. `open_file` is 1 + the index of the one that may
     * go on in the next segment, whose first file then `continues` it. The first `overlap` bytes
     * there repeat the end of the piece before, for a rebuild that has to look back. Up to
     * PLEAT_MAX_OVERLAP are stored only once. Where they do not repeat it, or no file is open, as
     * after a declined segment, the piece begins a new inner file. */
    size_t open_file;
    size_t overlap;
    uint32_t continues;
    /* The recipe may well cost more than is gained, so the host should try that out. It always does
     * for a plugin that is not bundled. */
    uint32_t is_doubtful;
} pleat_segment;

typedef struct pleat_unwrapper {
    uint32_t size;
    uint32_t id;         /* any number; a segment is rebuilt only where ID and name both match */
    const char *name;    /* as for a codec; it is what --with takes */
    const char *summary; /* one line */
    /* Its part_size comes in as 4 MiB, and is how much of the file cut() is shown at a time. */
    const pleat_recogniser *recogniser;
    /* Optional: bytes of scratch memory for a call, never less for a larger size. That is raw_size
     * for cut(), with the room for unwrap(), and with the recipe and the inner bytes for rebuild().
     * The calls get no level and no options. */
    size_t (*workspace_size)(size_t size);

    /* Says where the next segment ends. `raw` is the file's next part_size bytes, or all that is
     * left. Only here has pleat_file_of() the file, with their position. A file's cuts are made one
     * after another, so leave the slow work to unwrap(). PLEAT_DECLINED leaves the rest of the file
     * as it is. */
    pleat_status (*cut)(pleat_call *call, const uint8_t *raw, size_t raw_size, pleat_cut *result);
    /* Takes one segment apart, or returns PLEAT_DECLINED. Any bytes at all may reach it. */
    pleat_status (*unwrap)(pleat_call *call, const uint8_t *raw, size_t raw_size,
                           pleat_segment *segment);
    /* Writes exactly raw_size bytes, or fails. `inner` is all that unwrap() gave, with any overlap.
     * Both it and the recipe are untrusted. */
    pleat_status (*rebuild)(pleat_call *call, const uint8_t *recipe, size_t recipe_size,
                            const uint8_t *inner, size_t inner_size, uint8_t *raw, size_t raw_size);
} pleat_unwrapper;

#endif
