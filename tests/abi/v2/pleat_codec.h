/* pleat_codec.h: all that a plugin needs, for a codec or a filter. SPDX-License-Identifier: MIT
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

typedef enum pleat_status {
    PLEAT_OK = 0,
    PLEAT_NO_ROOM = 1,     /* the encoder's output doesn't fit; the host stores such a block */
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

/* A STREAM CODEC is for a standard method, whose framing is not pleat's. Skip to pleat_option
 * unless you are writing one. A stream is its pieces in order, each followed by what join() adds.
 * The first piece holds the stream's header. A piece that is both first and last is a whole stream,
 * trailer included, and is never joined. Only a last piece may be empty. */
enum { PLEAT_PIECE_FIRST = 1, PLEAT_PIECE_LAST = 2 };

typedef struct pleat_piece {
    uint32_t size;
    uint32_t flags;    /* PLEAT_PIECE_* bits, set by the host */
    size_t raw_size;   /* set by the host */
    size_t coded_size; /* set by the codec: the bytes that it wrote, or read */
    uint64_t note[4];  /* zero at first; the codec's word to join(), such as a checksum */
} pleat_piece;

/* The arguments and the result of one decode_piece(), for decode_pieces(). */
typedef struct pleat_piece_task {
    uint32_t size;
    pleat_status status; /* set by the codec */
    pleat_piece *piece;
    const uint8_t *coded;
    size_t available;
    uint8_t *raw;
} pleat_piece_task;

typedef struct pleat_joint {
    uint32_t size;
    uint32_t length;   /* zero on entry; join() sets how many of `bytes` follow the piece */
    uint8_t bytes[64]; /* such as the trailer, after the last piece */
    uint64_t state[8]; /* zero before the first piece, then the codec's own */
} pleat_joint;

/* A PART is a stretch of anybody's stream that decodes without what comes before it, such as a
 * bzip2 block. The host decodes parts on other threads, and decode() fetches them as it gets there.
 */
enum { PLEAT_PART_WINDOW = 1 << 20 };

typedef struct pleat_part {
    uint32_t size;
    uint32_t first_bit;    /* from 0 to 7: how many bits of its first byte come before it */
    uint64_t context;      /* decode()'s word to the other calls, such as a field of the header */
    uint64_t bits;         /* its coded length */
    size_t raw_size;       /* bytes at `raw`, in whatever form decode() wants them */
    size_t workspace_size; /* for decode_part() */
    const uint8_t *raw;    /* set by fetch_part(), and valid until its next call */
    uint64_t note[4];      /* zero at first; the codec's word to decode(), such as a checksum */
} pleat_part;

#define PLEAT_SIZE_UNKNOWN UINT64_MAX

/* The two ends of a stream that is being decoded. Hand the callbacks this very struct, not a copy,
 * and pass on their failures. */
typedef struct pleat_io {
    uint32_t size;
    uint32_t zip_flags;  /* the entry's general purpose bits; 0 outside a ZIP file */
    uint64_t coded_size; /* or PLEAT_SIZE_UNKNOWN */
    uint64_t raw_size;   /* or PLEAT_SIZE_UNKNOWN */
    /* The input at hand, perhaps none yet. Advance `next`, and leave it just past the stream's last
     * byte: other data may follow. */
    const uint8_t *next;
    const uint8_t *end;
    /* Keeps the bytes from `next` on, perhaps at a new address, and reads until there are 64 KiB of
     * them. Fewer mean that the input ends there. */
    pleat_status (*refill)(struct pleat_io *io);
    /* Delivers output, best in runs of 64 KiB or more. */
    pleat_status (*write)(struct pleat_io *io, const uint8_t *raw, size_t raw_size);
    /* NULL on one thread, and beyond `size` in an older host. Set the size, first_bit and context
     * of a part that begins at `next`. Nonzero means that decode_part() has succeeded on it: the
     * rest is filled in, and its coded bytes are at hand, for you to skip. After zero, decode it
     * yourself. Either way the input at hand may have moved and grown, as with refill(). */
    int (*fetch_part)(struct pleat_io *io, pleat_part *part);
} pleat_io;

typedef struct pleat_stream_codec {
    uint32_t size;
    /* As for a block codec. */
    size_t (*workspace_size)(const pleat_call *call, pleat_task task, size_t raw_size);
    /* Decodes one stream, whoever wrote it, in bounded memory. All that a read-only codec needs. */
    pleat_status (*decode)(pleat_call *call, pleat_io *io);
    /* Codes a piece, ending at a byte boundary. A capacity of 2 * raw_size + 4096 must do. */
    pleat_status (*encode_piece)(pleat_call *call, pleat_piece *piece, const uint8_t *raw,
                                 uint8_t *coded, size_t capacity);
    /* Optional: the inverse, which fills in the same coded_size and note. It must fail unless the
     * piece yields exactly raw_size bytes and depends on nothing before it. The host checks that
     * the rest of `available` is what join() adds, and falls back to decode() on any failure.
     * It also tries this on a small whole stream from any writer. */
    pleat_status (*decode_piece)(pleat_call *call, pleat_piece *piece, const uint8_t *coded,
                                 size_t available, uint8_t *raw);
    /* Optional: sees a stream's pieces one at a time, in order, in both directions. It has no
     * level, options or workspace. */
    pleat_status (*join)(pleat_call *call, const pleat_piece *piece, pleat_joint *joint);
    /* Optional, with the next: if a part seems to begin in coded[0], sets `bits` to where the next
     * may begin, even past `available`, raw_size to an upper bound, and workspace_size. A wrong
     * guess costs only time. It sees PLEAT_PART_WINDOW bytes or more, unless the input ends sooner,
     * and may ask for more with PLEAT_NO_ROOM. It must be quick, and has no workspace. */
    pleat_status (*measure_part)(pleat_call *call, pleat_part *part, const uint8_t *coded,
                                 size_t available);
    /* Decodes a measured part, whose bytes are all at `coded`, and lowers `bits` and raw_size to
     * the truth. It must fail wherever decode() would. Its failures are not reported. */
    pleat_status (*decode_part)(pleat_call *call, pleat_part *part, const uint8_t *coded,
                                uint8_t *raw);
    /* Optional, with decode_piece(): gives each task the result that decode_piece() would, in any
     * order, so that their work can overlap. They may be of different streams, and the longest
     * comes first. The workspace is that for decoding the longest. */
    void (*decode_pieces)(pleat_call *call, pleat_piece_task *const *tasks, size_t count);
} pleat_stream_codec;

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
    const uint32_t *level_block_sizes; /* optional: a block size for each level from min_level */
    const char *other_readers;         /* which other tools read it; NULL if none do */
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
} pleat_filter;

typedef struct pleat_plugin {
    uint32_t size;
    uint32_t abi_version;               /* PLEAT_ABI_VERSION */
    const pleat_codec *const *codecs;   /* ends with NULL */
    const pleat_filter *const *filters; /* likewise; either list may be NULL */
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
