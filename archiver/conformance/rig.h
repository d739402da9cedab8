/* The test rig: the conditions under which a plugin is called, and the calls themselves.
 *
 * Each call gets fresh buffers of the exact size between guard pages, and is held to the rules that
 * apply to every call. All this runs in a sandbox, where the first broken rule ends the process. */
#ifndef PLEAT_CONFORMANCE_RIG_H
#define PLEAT_CONFORMANCE_RIG_H

#include "archiver/codecs/codec.h"
#include "archiver/conformance/guarded.h"
#include "archiver/conformance/samples.h"
#include "archiver/conformance/sandbox.h"
#include "archiver/names/text_list.h"

/* What a workspace and an output buffer hold before a call. */
typedef enum dirt { DIRT_NONE, DIRT_ONES, DIRT_NOISE, DIRT_SMALL_NUMBERS, DIRT_KINDS } dirt;

typedef struct rig {
    sandbox_log *log;
    bool on_thread; /* one of several, which must leave the log's description alone */
    const pleat_codec *codec;
    /* If set, this is what is called, as a block codec that keeps the length. `codec` then only
     * supplies its options and a block size. */
    const pleat_filter *filter;
    /* If set, segment.h has the calls. `codec` then only supplies the range of part_size. */
    const pleat_unwrapper *unwrapper;
    text_list files;          /* the author's own samples */
    bool may_know_no_sample;  /* as in a suite */
    bool as_stream;           /* a codec may have both kinds of functions */
    const pleat_codec *donor; /* for a read-only codec: one of its plugin that writes streams */
    const pleat_recogniser *recogniser; /* of what is called, if it has one */
    census census;                      /* empty until an earlier check has taken it */
    /* The recognised file that the data at hand is a part of, or all zeros. Its options then count
     * instead of those below. */
    pleat_file file;
    bool is_older_host;   /* whose pleat_call ends before `file` */
    size_t cases_offered; /* to rig_takes_case() */
    int32_t level;
    int64_t options[CODEC_MAX_OPTIONS];
    uint32_t cpu;
    guarded_end guard;
    dirt dirt;
    size_t piece_size;
    char message[sizeof((pleat_call *)0)->message]; /* of the last call */
} rig;

/* A rig at the codec's default level and options. */
rig rig_start(sandbox_log *log, const pleat_codec *codec, bool as_stream, uint32_t cpu);

bool can_encode(const pleat_codec *codec, bool as_stream);

static inline bool rig_has_file(const rig *test)
{
    return test->file.size != 0;
}

/* Thins out a series of cases that each code `raw_size` bytes, so that a large part does not take
 * hours. It takes every case of a small part, and never depends on the clock. */
bool rig_takes_case(rig *test, size_t raw_size);

/* Names the case that follows. The part, the level and any changed option are added. */
__attribute__((format(printf, 2, 3))) void rig_describe(const rig *test, const char *format, ...);

#define rig_require(test, condition, ...)                                                          \
    ((condition) ? (void)0 : sandbox_complain((test)->log, __VA_ARGS__))

void rig_append(const rig *test, buffer *to, const void *data, size_t size);
bool same_bytes(buffer first, buffer second);

size_t rig_workspace_size(const rig *test, pleat_task task, size_t raw_size);

/* Each of these appends to its last buffer where it succeeds. */
pleat_status rig_encode_block(rig *test, buffer raw, size_t capacity, buffer *coded);
pleat_status rig_decode_block(rig *test, buffer coded, size_t raw_size, buffer *raw);
pleat_status rig_encode_piece(rig *test, pleat_piece *piece, const uint8_t *raw, size_t capacity,
                              buffer *coded);
pleat_status rig_decode_piece(rig *test, pleat_piece *piece, buffer coded, buffer *raw);
pleat_status rig_join(rig *test, const pleat_piece *piece, pleat_joint *joint, buffer *coded);
/* Measures and decodes the part that `coded` begins with. False means that the host has none. */
bool rig_decode_part(rig *test, pleat_part *part, span coded, buffer *raw);

/* Calls recognise(), which may change *file. */
bool rig_recognise(const rig *test, buffer head, guarded_end end, pleat_file *file);

/* Filters `data` and appends the result, unfinished bytes included. */
pleat_status rig_filter(rig *test, pleat_task task, pleat_cursor *cursor, buffer data, buffer *to);

/* The steps of a call, for one that is made elsewhere. */
typedef struct guarded_call {
    pleat_call call;
    const char *function;
    guarded buffers[ROLE_COUNT];
} guarded_call;

void call_prepare(const rig *test, guarded_call *guard, const char *function, pleat_task task,
                  size_t raw_size);
/* Makes this the call that a crash is blamed on, as after one that it has caused. */
void call_make_current(const rig *test, const guarded_call *guard);
/* Gives the call a buffer, which has the rig's dirt in it. */
void *call_add_buffer(const rig *test, guarded_call *guard, buffer_role role, size_t size);
/* Gives the call a read-only copy of `data`. */
const void *call_add_copy(const rig *test, guarded_call *guard, buffer_role role, span data);
/* Gives the call a read-only copy of the rig's file, if it has one. */
void call_attach_file(const rig *test, guarded_call *guard);
/* Replaces any earlier input with a read-only copy of `data`. */
const uint8_t *call_set_input(const rig *test, guarded_call *guard, const uint8_t *data,
                              size_t size);
/* `usual` is the status that needs no message, apart from PLEAT_OK. */
void call_finish(rig *test, guarded_call *guard, pleat_status status, pleat_status usual);

#endif
