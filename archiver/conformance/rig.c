#include "archiver/conformance/rig.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { WORKSPACE_ALIGNMENT = 64, MEMORY_LIMIT = 1 << 30, DIRT_PERIOD = 4096 + 8 };
enum { LARGEST_PART = 64 << 20 };
enum { BYTES_PER_SKIPPED_CASE = 64 << 10, LONGEST_STRIDE = 17 };

rig rig_start(sandbox_log *log, const pleat_codec *codec, bool as_stream, uint32_t cpu)
{
    rig test = {.log = log,
                .codec = codec,
                .as_stream = as_stream,
                .level = codec->default_level,
                .cpu = cpu};
    for (size_t i = 0; i < codec_option_count(codec); i++)
        test.options[i] = codec->options[i]->default_value;
    return test;
}

bool can_encode(const pleat_codec *codec, bool as_stream)
{
    if (as_stream)
        return codec->stream != NULL && codec->stream->encode_piece != NULL;
    return codec->block != NULL && codec->block->encode != NULL;
}

/* The stride is odd, so that cases which alternate between two conditions still meet both. */
bool rig_takes_case(rig *test, size_t raw_size)
{
    const size_t stride = min_size(raw_size / BYTES_PER_SKIPPED_CASE | 1, LONGEST_STRIDE);
    return test->cases_offered++ % stride == 0;
}

static const int64_t *options_in_force(const rig *test)
{
    return rig_has_file(test) ? test->file.options : test->options;
}

static void describe_host(const rig *test, char *text, size_t room)
{
    const pleat_file *file = &test->file;
    if (test->is_older_host)
        snprintf(text, room, ", from a host whose pleat_call has no file: use pleat_file_of()");
    else if (rig_has_file(test))
        snprintf(text, room, ", the %s at position %" PRIu64 "%s",
                 test->unwrapper != NULL ? "segment" : "part", file->position,
                 file->file_size == PLEAT_SIZE_UNKNOWN ? " of a file of unknown size" : "");
}

void rig_describe(const rig *test, const char *format, ...)
{
    if (test->on_thread)
        return;
    char *text = test->log->case_name;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, LOG_TEXT_SIZE, format, arguments);
    va_end(arguments);

    size_t length = strlen(text);
    describe_host(test, text + length, LOG_TEXT_SIZE - length);
    length = strlen(text);
    if (test->level != 0)
        snprintf(text + length, LOG_TEXT_SIZE - length, ", -L %" PRId32, test->level);
    const pleat_option *const *options = test->codec->options;
    for (size_t i = 0; i < codec_option_count(test->codec); i++) {
        length = strlen(text);
        if (options_in_force(test)[i] != options[i]->default_value)
            snprintf(text + length, LOG_TEXT_SIZE - length, ", -o %s=%" PRId64, options[i]->name,
                     options_in_force(test)[i]);
    }
}

void rig_append(const rig *test, buffer *to, const void *data, size_t size)
{
    failure why;
    rig_require(test, buffer_append(to, data, size, &why), "%s", why.text);
}

bool same_bytes(buffer first, buffer second)
{
    return spans_equal(span_of_buffer(&first), span_of_buffer(&second));
}

static void note_running(const rig *test, const char *function)
{
    test->log->calls++;
    if (!test->on_thread)
        snprintf(test->log->running, sizeof test->log->running, "%s", function);
}

static pleat_call call_for(const rig *test, pleat_task task)
{
    pleat_call call = {.size = sizeof call, .cpu = test->cpu, .memory_limit = MEMORY_LIMIT};
    if (task == PLEAT_ENCODE || test->filter != NULL) {
        call.level = test->level;
        call.options = options_in_force(test);
    }
    if (test->is_older_host)
        call.size = offsetof(pleat_call, file);
    return call;
}

size_t rig_workspace_size(const rig *test, pleat_task task, size_t raw_size)
{
    if (test->filter != NULL || test->unwrapper != NULL) {
        size_t (*const ask)(size_t) =
            test->filter != NULL ? test->filter->workspace_size : test->unwrapper->workspace_size;
        note_running(test, "workspace_size()");
        return ask != NULL ? ask(raw_size) : 0;
    }
    size_t (*const measure)(const pleat_call *, pleat_task, size_t) =
        test->as_stream ? test->codec->stream->workspace_size : test->codec->block->workspace_size;
    const pleat_call call = call_for(test, task);
    if (measure == NULL)
        return 0;
    note_running(test, "workspace_size()");
    return measure(&call, task, raw_size);
}

/* Small numbers pass for the places and counts that an earlier call would have left in a table. */
static void soil(dirt kind, uint8_t *data, size_t size)
{
    if (kind == DIRT_NONE)
        return;
    const size_t period = min_size(size, DIRT_PERIOD);
    sample_fill(kind == DIRT_ONES ? SAMPLE_ONES : SAMPLE_NOISE, data, period);
    for (size_t at = 0; kind == DIRT_SMALL_NUMBERS && at < period; at++)
        data[at] = at % sizeof(uint32_t) == 0 ? data[at] : 0;
    for (size_t at = period; at < size; at += period)
        memcpy(data + at, data, min_size(period, size - at));
}

static uint8_t *add_clean_buffer(const rig *test, guarded_call *guard, buffer_role role,
                                 size_t size)
{
    /* The other buffers with an alignment get it from their sizes, which are multiples of it. */
    const size_t alignment = role == ROLE_WORKSPACE ? WORKSPACE_ALIGNMENT
                             : role == ROLE_PLAN    ? alignof(max_align_t)
                                                    : 1;
    guarded *memory = &guard->buffers[role];
    *memory = guarded_make(size, alignment, test->guard);
    rig_require(test, memory->data != NULL, "there is no memory for %s's %s of %zu bytes",
                guard->function, buffer_role_name(role), size);
    if (!test->on_thread)
        test->log->buffers[role] = (address_range){(uintptr_t)memory->data, size};
    return memory->data;
}

void *call_add_buffer(const rig *test, guarded_call *guard, buffer_role role, size_t size)
{
    uint8_t *data = add_clean_buffer(test, guard, role, size);
    soil(test->dirt, data, size);
    return data;
}

const void *call_add_copy(const rig *test, guarded_call *guard, buffer_role role, span data)
{
    uint8_t *copy = add_clean_buffer(test, guard, role, data.size);
    if (data.size > 0)
        memcpy(copy, data.data, data.size);
    guarded_make_read_only(&guard->buffers[role]);
    return copy;
}

void call_prepare(const rig *test, guarded_call *guard, const char *function, pleat_task task,
                  size_t raw_size)
{
    *guard = (guarded_call){.call = call_for(test, task), .function = function};
    guard->call.workspace_size = rig_workspace_size(test, task, raw_size);
    guard->call.workspace =
        call_add_buffer(test, guard, ROLE_WORKSPACE, guard->call.workspace_size);
    note_running(test, function);
}

void call_make_current(const rig *test, const guarded_call *guard)
{
    note_running(test, guard->function);
    for (buffer_role role = 0; role < ROLE_COUNT && !test->on_thread; role++)
        test->log->buffers[role] =
            (address_range){(uintptr_t)guard->buffers[role].data, guard->buffers[role].size};
}

const uint8_t *call_set_input(const rig *test, guarded_call *guard, const uint8_t *data,
                              size_t size)
{
    guarded old = guard->buffers[ROLE_INPUT];
    const uint8_t *copy = call_add_copy(test, guard, ROLE_INPUT, (span){data, size});
    guarded_free(&old); /* only now, so that the copy has a new address */
    return copy;
}

void call_finish(rig *test, guarded_call *guard, pleat_status status, pleat_status usual)
{
    const char *function = guard->function;
    for (buffer_role role = 0; role < ROLE_COUNT; role++) {
        guarded *memory = &guard->buffers[role];
        ptrdiff_t offset = 0;
        rig_require(test, memory->data == NULL || !guarded_find_stray_write(memory, &offset),
                    STRAY_ACCESS, function, buffer_role_name(role), offset, memory->size);
        guarded_free(memory);
        if (!test->on_thread)
            test->log->buffers[role] = (address_range){0};
    }

    const char *message = guard->call.message;
    const size_t length = strnlen(message, sizeof test->message);
    if (status != PLEAT_OK && status != usual) {
        rig_require(test,
                    status == PLEAT_DAMAGED || status == PLEAT_UNSUPPORTED ||
                        status == PLEAT_NO_MEMORY || (status == PLEAT_UNCHECKED && test->as_stream),
                    "%s returned the status %d, which makes no sense here", function, (int)status);
        rig_require(test, length > 0 && length < sizeof test->message,
                    "%s failed without a message: use pleat_fail()", function);
    }
    snprintf(test->message, sizeof test->message, "%.*s", (int)length,
             status == PLEAT_NO_ROOM ? "no room" : message);
    if (!test->on_thread)
        test->log->running[0] = '\0';
}

/* Ends a call that had an output buffer, of which it claims to have written `size` bytes. */
static pleat_status finish_with_output(rig *test, guarded_call *guard, pleat_status status,
                                       pleat_status usual, size_t size, buffer *to)
{
    const guarded *output = &guard->buffers[ROLE_OUTPUT];
    if (status == PLEAT_OK) {
        rig_require(test, size <= output->size, "%s claims %zu bytes in a capacity of %zu",
                    guard->function, size, output->size);
        rig_append(test, to, output->data, size);
    }
    call_finish(test, guard, status, usual);
    return status;
}

bool rig_recognise(const rig *test, buffer head, guarded_end end, pleat_file *file)
{
    rig placed = *test;
    placed.guard = end;
    guarded_call guard = {.function = "recognise()"};
    call_make_current(&placed, &guard);
    const uint8_t *in = call_set_input(&placed, &guard, head.data, head.size);
    pleat_file *copy = call_add_buffer(&placed, &guard, ROLE_FILE, sizeof *copy);
    *copy = *file;
    const bool is_recognised = test->recogniser->recognise(copy, in, head.size) != 0;
    *file = *copy;
    call_finish(&placed, &guard, PLEAT_OK, PLEAT_OK);
    return is_recognised;
}

/* In an older host's call, what lies where the field would be is an address that cannot be read. */
void call_attach_file(const rig *test, guarded_call *guard)
{
    if (!test->is_older_host && !rig_has_file(test))
        return;
    const size_t size = test->is_older_host ? 0 : sizeof test->file;
    guard->call.file = memcpy(call_add_buffer(test, guard, ROLE_FILE, size), &test->file, size);
    guarded_make_read_only(&guard->buffers[ROLE_FILE]);
}

pleat_status rig_filter(rig *test, pleat_task task, pleat_cursor *cursor, buffer data, buffer *to)
{
    const pleat_filter *filter = test->filter;
    guarded_call guard;
    call_prepare(test, &guard, task == PLEAT_ENCODE ? "encode()" : "decode()", task, data.size);
    uint8_t *bytes =
        memcpy(call_add_buffer(test, &guard, ROLE_OUTPUT, data.size), data.data, data.size);
    cursor->size = sizeof *cursor;
    cursor->unfinished = 0;
    const pleat_status status = (task == PLEAT_ENCODE ? filter->encode : filter->decode)(
        &guard.call, cursor, bytes, data.size);
    const size_t left = status == PLEAT_OK ? cursor->unfinished : 0;
    rig_require(test, left <= min_size(data.size, PLEAT_MAX_UNFINISHED),
                "%s leaves %zu bytes unfinished, which is too many", guard.function, left);
    rig_require(test, memcmp(bytes + data.size - left, data.data + data.size - left, left) == 0,
                "%s changed bytes that it calls unfinished", guard.function);
    const bool may_decline = task == PLEAT_ENCODE && test->recogniser != NULL;
    return finish_with_output(test, &guard, status, may_decline ? PLEAT_DECLINED : PLEAT_OK,
                              data.size, to);
}

pleat_status rig_encode_block(rig *test, buffer raw, size_t capacity, buffer *coded)
{
    if (test->filter != NULL)
        return rig_filter(test, PLEAT_ENCODE, &(pleat_cursor){0}, raw, coded);
    guarded_call guard;
    call_prepare(test, &guard, "encode()", PLEAT_ENCODE, raw.size);
    const uint8_t *in = call_set_input(test, &guard, raw.data, raw.size);
    uint8_t *out = call_add_buffer(test, &guard, ROLE_OUTPUT, capacity);
    call_attach_file(test, &guard);
    size_t size = SIZE_MAX;
    const pleat_status status =
        test->codec->block->encode(&guard.call, in, raw.size, out, capacity, &size);
    rig_require(test, status != PLEAT_OK || size != SIZE_MAX, "encode() set no *coded_size");
    return finish_with_output(test, &guard, status, PLEAT_NO_ROOM, size, coded);
}

pleat_status rig_decode_block(rig *test, buffer coded, size_t raw_size, buffer *raw)
{
    if (test->filter != NULL)
        return rig_filter(test, PLEAT_DECODE, &(pleat_cursor){0}, coded, raw);
    guarded_call guard;
    call_prepare(test, &guard, "decode()", PLEAT_DECODE, raw_size);
    const uint8_t *in = call_set_input(test, &guard, coded.data, coded.size);
    uint8_t *out = call_add_buffer(test, &guard, ROLE_OUTPUT, raw_size);
    const pleat_status status =
        test->codec->block->decode(&guard.call, in, coded.size, out, raw_size);
    return finish_with_output(test, &guard, status, PLEAT_OK, raw_size, raw);
}

pleat_status rig_encode_piece(rig *test, pleat_piece *piece, const uint8_t *raw, size_t capacity,
                              buffer *coded)
{
    guarded_call guard;
    call_prepare(test, &guard, "encode_piece()", PLEAT_ENCODE, piece->raw_size);
    const uint8_t *in = call_set_input(test, &guard, raw, piece->raw_size);
    uint8_t *out = call_add_buffer(test, &guard, ROLE_OUTPUT, capacity);
    const pleat_status status =
        test->codec->stream->encode_piece(&guard.call, piece, in, out, capacity);
    return finish_with_output(test, &guard, status, PLEAT_NO_ROOM, piece->coded_size, coded);
}

pleat_status rig_decode_piece(rig *test, pleat_piece *piece, buffer coded, buffer *raw)
{
    guarded_call guard;
    const size_t raw_size = piece->raw_size;
    call_prepare(test, &guard, "decode_piece()", PLEAT_DECODE, raw_size);
    const uint8_t *in = call_set_input(test, &guard, coded.data, coded.size);
    uint8_t *out = call_add_buffer(test, &guard, ROLE_OUTPUT, raw_size);
    const pleat_status status =
        test->codec->stream->decode_piece(&guard.call, piece, in, coded.size, out);
    rig_require(test, status != PLEAT_OK || piece->coded_size <= coded.size,
                "decode_piece() claims to have read %zu of %zu bytes", piece->coded_size,
                coded.size);
    return finish_with_output(test, &guard, status, PLEAT_OK, raw_size, raw);
}

static bool measure_part(rig *test, pleat_part *part, span coded)
{
    guarded_call guard = {.call = call_for(test, PLEAT_DECODE), .function = "measure_part()"};
    call_make_current(test, &guard);
    const uint8_t *in = call_set_input(test, &guard, coded.data, coded.size);
    const pleat_status status =
        test->codec->stream->measure_part(&guard.call, part, in, coded.size);
    call_finish(test, &guard, status, status);
    return status == PLEAT_OK && part->bits > 0 && part->bits / 8 <= coded.size &&
           part_coded_size(part) <= coded.size && part->raw_size <= LARGEST_PART &&
           part->workspace_size <= MEMORY_LIMIT;
}

bool rig_decode_part(rig *test, pleat_part *part, span coded, buffer *raw)
{
    if (!measure_part(test, part, coded))
        return false;
    const uint64_t measured_bits = part->bits;
    guarded_call guard = {.call = call_for(test, PLEAT_DECODE), .function = "decode_part()"};
    guard.call.workspace_size = part->workspace_size;
    guard.call.workspace = call_add_buffer(test, &guard, ROLE_WORKSPACE, part->workspace_size);
    call_make_current(test, &guard);
    const uint8_t *in = call_set_input(test, &guard, coded.data, part_coded_size(part));
    uint8_t *out = call_add_buffer(test, &guard, ROLE_OUTPUT, part->raw_size);
    const pleat_status status = test->codec->stream->decode_part(&guard.call, part, in, out);
    rig_require(test, status != PLEAT_OK || part->bits <= measured_bits,
                "decode_part() claims more bits than measure_part() gave");
    return finish_with_output(test, &guard, status, status, part->raw_size, raw) == PLEAT_OK;
}

pleat_status rig_join(rig *test, const pleat_piece *piece, pleat_joint *joint, buffer *coded)
{
    const bool whole = piece->flags == (PLEAT_PIECE_FIRST | PLEAT_PIECE_LAST);
    if (whole || test->codec->stream->join == NULL)
        return PLEAT_OK;
    guarded_call guard = {.call = call_for(test, PLEAT_DECODE), .function = "join()"};
    note_running(test, guard.function);
    joint->length = 0;
    const pleat_status status = test->codec->stream->join(&guard.call, piece, joint);
    if (status == PLEAT_OK) {
        rig_require(test, joint->length <= sizeof joint->bytes,
                    "join() claims %" PRIu32 " bytes, more than a joint holds", joint->length);
        rig_append(test, coded, joint->bytes, joint->length);
    }
    call_finish(test, &guard, status, PLEAT_OK);
    return status;
}
