/* pleat_codec.h: all that a plugin needs, for a codec, a filter or an unwrapper.
 * SPDX-License-Identifier: MIT
 *
 * A plugin is a shared object that exports one constant, pleat_plugin_v1. It has no init call and
 * keeps no global state. Any function may run on several threads at once, each call with its own
 * pleat_call and workspace. The same input, level and options must give the same bytes.
 *
 * Every struct begins with its own sizeof and only ever grows at the end, so a binary built
 * against this header keeps working. Leave the fields that you don't use at zero.
 */
#ifndef PLEAT_CODEC_H
#define PLEAT_CODEC_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PLEAT_ABI_VERSION 1
#define PLEAT_SIZE_UNKNOWN UINT64_MAX

typedef enum pleat_status {
    PLEAT_OK = 0,
    PLEAT_NO_ROOM = 1,     /* the encoder's output doesn't fit; the host stores such a block */
    PLEAT_DECLINED = 1,    /* the same status, from an encoder that does not take this block */
    PLEAT_DAMAGED = 2,     /* the payload is invalid or ends early */
    PLEAT_UNSUPPORTED = 3, /* valid, but beyond this codec: a newer payload, clashing options */
    PLEAT_NO_MEMORY = 4,   /* an allocation failed, or would pass memory_limit */
    PLEAT_STOPPED = 5,     /* a pleat_io callback failed; the host knows why */
    PLEAT_UNCHECKED = 6    /* a whole stream is out, but its checksum is of an unknown kind */
} pleat_status;

/* Instruction sets that a codec may use. They must never change the bytes. */
enum { PLEAT_CPU_SSE42 = 1, PLEAT_CPU_PCLMUL = 2, PLEAT_CPU_AVX2 = 4, PLEAT_CPU_BMI2 = 8 };
enum { PLEAT_CPU_NEON = 16, PLEAT_CPU_ARM_CRC32 = 32 }; /* on aarch64 */
enum { PLEAT_CPU_AVX512 = 64 };                         /* AVX512F together with VPCLMULQDQ */

/* What the host hands to every function. */
typedef struct pleat_call {
    uint32_t size;
    uint32_t cpu;           /* PLEAT_CPU_* bits */
    int32_t level;          /* validated; 0 when decoding */
    const int64_t *options; /* validated, in the order declared; NULL for a codec's decoder */
    void *workspace;        /* 64-byte aligned and dirty: nothing survives between calls */
    size_t workspace_size;  /* at least what workspace_size() asked for */
    uint64_t memory_limit;  /* the most that a codec which wraps a library may allocate itself */
    char message[200];      /* why the call failed: see pleat_fail() */
    const struct pleat_file *file; /* read it through pleat_file_of() */
} pleat_call;

/* Ends a call with a reason: return pleat_fail(call, PLEAT_DAMAGED, "a copy starts too early"); */
static inline pleat_status pleat_fail(pleat_call *call, pleat_status status, const char *reason)
{
    size_t length = 0;
    for (; reason[length] != '\0' && length + 1 < sizeof call->message; length++)
        call->message[length] = reason[length];
    call->message[length] = '\0';
    return status;
}

typedef enum pleat_task {
    PLEAT_ENCODE = 0,       /* a block or piece of raw_size bytes */
    PLEAT_DECODE = 1,       /* a block or piece of raw_size bytes */
    PLEAT_DECODE_STREAM = 2 /* a stream of any length; raw_size is 0 */
} pleat_task;

/* A BLOCK CODEC is the kind to write. The host does threads, framing, checksums and the stored
 * fallback. Blocks are independent and never empty. Touch no byte outside a buffer: there is no
 * slack. What the decoder needs, options included, travels in the payload. */
typedef struct pleat_block_codec {
    uint32_t size;
    /* Bytes of scratch memory for a task, never less for a larger raw_size. NULL means none. */
    size_t (*workspace_size)(const pleat_call *call, pleat_task task, size_t raw_size);
    /* Writes at most `capacity` bytes and sets *coded_size, or returns PLEAT_NO_ROOM. */
    pleat_status (*encode)(pleat_call *call, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                           size_t capacity, size_t *coded_size);
    /* Writes exactly raw_size bytes, or fails. The payload is untrusted. */
    pleat_status (*decode)(pleat_call *call, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                           size_t raw_size);
} pleat_block_codec;

/* A RECOGNISER lets a block codec or a filter know a kind of file by its content. Such a file is
 * coded by itself: whole, or in parts of one size, each of which is a block. The host decodes and
 * compares each block before it keeps it. One that is declined, comes back wrong or gains nothing
 * goes to the default method. */
enum { PLEAT_HEAD_SIZE = 256 << 10 };

typedef struct pleat_file {
    uint32_t size;
    /* The bytes in each part but the last. It comes in as the block size. recognise() may change it
     * to any size from 4096 to the codec's max_block_size; for a filter, to a smaller one. */
    uint32_t part_size;
    uint64_t file_size; /* or PLEAT_SIZE_UNKNOWN, as from a pipe */
    uint64_t position;  /* where in the file the block that is being encoded begins */
    uint64_t note[8];   /* zero at first; recognise()'s word to a codec's encode() */
    /* The plugin's options, in the order declared. recognise() may change them, within their
     * ranges. This is how a filter passes on what it found, since its decode() gets them too. */
    int64_t options[16];
    uint32_t depth; /* for an unwrapper: how many unwrapped files it lies in */
    /* For an unwrapper: nonzero if this is the rest of an inner file, after a segment that stayed
     * wrapped. The head is then from anywhere in that file. */
    uint32_t lacks_start;
} pleat_file;

typedef struct pleat_recogniser {
    uint32_t size;
    int32_t min_level; /* the least -L of a .pleat archive at which a bundled plugin acts unasked */
    /* Returns nonzero for a file of its kind. `head` is its first PLEAT_HEAD_SIZE bytes, or all of
     * a shorter file, and is never empty. It is asked about every file, so it must be quick. A
     * wrong guess costs only time. */
    int (*recognise)(pleat_file *file, const uint8_t *head, size_t head_size);
} pleat_recogniser;

/* In a codec's encode(): the recognised file that the block is from. NULL for any other block, and
 * in an older host. The file may have changed since recognise() saw it, so check the block too. */
static inline const pleat_file *pleat_file_of(const pleat_call *call)
{
    return call->size > offsetof(pleat_call, file) ? call->file : NULL;
}

#include "pleat_stream.h"
#include "pleat_unwrapper.h"

/* A setting for `-o name=value`. The host owns the name "block". */
typedef struct pleat_option {
    uint32_t size;
    const char *name;
    const char *help;
    int64_t min;
    int64_t max;
    int64_t default_value;
    const char *const *choices; /* optional: names for the values 0 to max, then NULL */
} pleat_option;

typedef struct pleat_codec {
    uint32_t size;
    /* The ZIP method ID. Pick a high byte in 0xC4-0xFF and a low byte in 0xD0-0xEF. An entry is
     * decoded only where its ID and name both match, so a clash of IDs does no harm. */
    uint32_t id;
    const char *name;                   /* 1 to 32 of a-z, 0-9, '-' and '_' */
    const char *summary;                /* one line */
    const pleat_block_codec *block;     /* needed with a private ID */
    const pleat_stream_codec *stream;   /* needed with a standard ID */
    uint32_t block_size;                /* raw bytes in a block or piece, at least 4096 */
    uint32_t max_block_size;            /* for `-o block=`, at most 1 GiB; 0 means block_size */
    const pleat_option *const *options; /* optional: at most 16, then NULL */
    int32_t min_level;                  /* levels count from 1; all three are 0 if there are none */
    int32_t max_level;
    int32_t default_level;
    const uint32_t *level_block_sizes;  /* optional: a block size for each level from min_level */
    const char *other_readers;          /* which other tools read it; NULL if none do */
    const pleat_recogniser *recogniser; /* optional, with a private ID */
} pleat_codec;

/* A FILTER is a reversible transform that keeps the length. It runs before any codec, as in
 * `-m x86+bwt`. It gets a whole block in each call and can ignore the cursor. One that sets
 * is_resumable may also get a long stream in parts, and must give the same bytes for any cuts. */
enum { PLEAT_MAX_UNFINISHED = 256 };

typedef struct pleat_cursor {
    uint32_t size;
    /* Zero on entry. A resumable filter sets how many bytes at the end it has left untouched until
     * it sees more. They start the next part, or stay as they are if there is none. */
    uint32_t unfinished;
    uint64_t position;  /* the address of data[0]; 0 for a block */
    uint64_t state[64]; /* zero before the first part, then the filter's own */
} pleat_cursor;

typedef struct pleat_filter {
    uint32_t size;
    uint32_t id;         /* any number; a block is decoded only where ID and name both match */
    const char *name;    /* as for a codec */
    const char *summary; /* one line */
    /* Both work in place, on data that is never empty. Any bytes at all may reach either one.
     * A filter that is only read has no encode(). */
    pleat_status (*encode)(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size);
    pleat_status (*decode)(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size);
    /* Optional, as for a codec, but the host records them, and decode() gets them too. Add new ones
     * at the end, with a default that changes nothing: older blocks are decoded with that. */
    const pleat_option *const *options;
    /* Optional: bytes of scratch memory for either direction, never less for a larger size. It must
     * do for any options, since a reader asks before it knows them. */
    size_t (*workspace_size)(size_t size);
    uint32_t is_resumable;
    const pleat_recogniser *recogniser; /* optional */
} pleat_filter;

typedef struct pleat_plugin {
    uint32_t size;
    uint32_t abi_version; /* PLEAT_ABI_VERSION */
    /* Each list ends with NULL, and any of them may be NULL. */
    const pleat_codec *const *codecs;
    const pleat_filter *const *filters;
    const pleat_unwrapper *const *unwrappers;
} pleat_plugin;

/* Define this in your plugin. */
#if defined(__GNUC__)
__attribute__((visibility("default")))
#endif
extern const pleat_plugin pleat_plugin_v1;

#ifdef __cplusplus
}
#endif

#endif
