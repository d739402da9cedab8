/* pleat_stream.h: what only a STREAM CODEC needs. SPDX-License-Identifier: MIT
 *
 * A stream codec is for a standard method, such as deflate, whose framing is not pleat's.
 * Include pleat_codec.h, which includes this file. */
#ifndef PLEAT_STREAM_H
#define PLEAT_STREAM_H

#ifndef PLEAT_CODEC_H
#error "include pleat_codec.h, and not this file"
#endif

/* A stream is its pieces in order, each followed by what join() adds. The first piece holds the
 * stream's header. A piece that is both first and last is a whole stream, trailer included, and is
 * never joined. Only a last piece may be empty. */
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

#endif
