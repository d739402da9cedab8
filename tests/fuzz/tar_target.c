/* libFuzzer target for tar. It reads the input as a file and as a pipe, which must agree; and it
 * puts each entry's header through the writer and the reader again, which must change nothing. */
#include "formats/tar/reader.h"
#include "formats/tar/writer.h"
#include "tests/fuzz/target.h"

#include <stdlib.h>

enum { PIPE_READ_SIZE = 700 };

typedef struct memory_source {
    source source;
    span bytes;
    size_t read_size;
} memory_source;

static bool read_memory(source *self, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                        failure *why)
{
    (void)why;
    const memory_source *from = (const memory_source *)self;
    require(offset <= from->bytes.size);
    *got = min_size(min_size(size, from->read_size), from->bytes.size - offset);
    put_bytes(to, from->bytes.data + offset, *got);
    return true;
}

typedef struct memory_reader {
    memory_source source;
    input in;
    tar_reader *tar;
} memory_reader;

static void open_memory(memory_reader *self, span bytes, bool can_seek, const char *encoding)
{
    *self = (memory_reader){.source = {{read_memory}, bytes, can_seek ? SIZE_MAX : PIPE_READ_SIZE}};
    input_reset(&self->in, &self->source.source);
    const tar_source from = {&self->in, can_seek ? bytes.size : SIZE_UNKNOWN, false, encoding};
    failure why;
    self->tar = tar_open(&from, &why);
    require(self->tar != NULL);
}

static void close_memory(memory_reader *self)
{
    tar_close(self->tar);
    input_free(&self->in);
}

static bool same_text(const char *a, const char *b)
{
    return a == NULL || b == NULL ? a == b : strcmp(a, b) == 0;
}

static bool same_bytes(const void *a, const void *b, size_t size)
{
    return size == 0 || memcmp(a, b, size) == 0;
}

static void require_same_attributes(const metadata *a, const metadata *b)
{
    require(a->attribute_count == b->attribute_count);
    for (size_t i = 0; i < a->attribute_count; i++) {
        const attribute *one = &a->attributes[i];
        const attribute *other = &b->attributes[i];
        require(same_text(one->name, other->name) && one->value.size == other->value.size &&
                same_bytes(one->value.data, other->value.data, one->value.size));
    }
}

static void require_same_metadata(const metadata *a, const metadata *b)
{
    require(!a->has_owner ||
            (b->has_owner && a->user_id == b->user_id && a->group_id == b->group_id));
    require(same_text(a->user_name, b->user_name) && same_text(a->group_name, b->group_name));
    require(a->special == b->special && a->device_major == b->device_major &&
            a->device_minor == b->device_minor);
    require(a->is_sparse == b->is_sparse && a->region_count == b->region_count &&
            same_bytes(a->regions, b->regions, a->region_count * sizeof(data_region)));
    require(same_text(a->access_acl, b->access_acl) && same_text(a->default_acl, b->default_acl));
    require_same_attributes(a, b);
}

static void require_same_entry(const entry *a, const entry *b)
{
    require(a->name_length == b->name_length && same_bytes(a->name, b->name, a->name_length));
    require(a->type == b->type && a->size == b->size && a->mode == b->mode && a->mtime == b->mtime);
    require(same_text(a->link_target, b->link_target));
    require_same_metadata(a->metadata, b->metadata);
}

static void require_sound_member(const tar_member *member, uint64_t last_end)
{
    const entry *described = &member->entry;
    require(last_end <= member->globals_start && member->globals_start <= member->start &&
            member->start < member->data_start && member->data_start <= member->end);
    require(tar_content_size(described) <= member->end - member->data_start);
    require(described->name[described->name_length] == '\0');
    require(described->mtime_nanoseconds < 1000000000);
    uint64_t end = 0;
    for (size_t i = 0; i < described->metadata->region_count; i++) {
        const data_region region = described->metadata->regions[i];
        require(region.offset >= end && region.size > 0);
        end = region.offset + region.size;
    }
    require(end <= described->size);
}

static void require_round_trip(const entry *original)
{
    buffer header = {0};
    failure why;
    if (original->name_length > 0 && tar_compose_header(&header, original, &why)) {
        memory_reader again;
        const tar_member *copy;
        open_memory(&again, (span){header.data, header.size}, true, NULL);
        require(tar_next(again.tar, &copy, &why) && copy != NULL && tar_finish(again.tar, &why));
        require(copy->data_start == header.size);
        require_same_entry(original, &copy->entry);
        const bool is_plain_ustar = header.size == TAR_BLOCK_SIZE;
        require(is_plain_ustar || copy->entry.mtime_nanoseconds == original->mtime_nanoseconds);
        close_memory(&again);
    }
    buffer_free(&header);
}

typedef struct counter {
    sink sink;
    uint64_t size;
} counter;

static bool count(sink *self, const uint8_t *data, size_t size, failure *why)
{
    (void)data, (void)why;
    ((counter *)self)->size += size;
    return true;
}

static void require_whole_content(tar_reader *reader, const entry *described)
{
    counter content = {{count}, 0};
    failure why;
    require(!tar_read_content(reader, &content.sink, &why) ||
            content.size == entry_data_size(described));
}

static void read_both_ways(span bytes, const char *encoding)
{
    memory_reader file;
    memory_reader pipe;
    open_memory(&file, bytes, true, encoding);
    open_memory(&pipe, bytes, false, encoding);
    failure why;
    for (uint64_t end = 0;;) {
        const tar_member *member;
        const tar_member *piped;
        require(tar_next(file.tar, &member, &why) == tar_next(pipe.tar, &piped, &why));
        require((member == NULL) == (piped == NULL));
        if (member == NULL)
            break;
        require_sound_member(member, end);
        require_same_entry(&member->entry, &piped->entry);
        require_whole_content(pipe.tar, &piped->entry);
        require_round_trip(&member->entry);
        end = member->end;
    }
    require(tar_finish(file.tar, &why) == tar_finish(pipe.tar, &why));
    close_memory(&file);
    close_memory(&pipe);
}

/* A fuzzer would rarely hit on a checksum, so a block whose checksum field begins with 'F' gets the
 * right one. The seeds' headers have that mark, and lose it to become damaged. */
static void fill_in_checksums(uint8_t *bytes, size_t size)
{
    for (size_t at = 0; at + TAR_BLOCK_SIZE <= size; at += TAR_BLOCK_SIZE) {
        if (bytes[at + TAR_CHKSUM.offset] != 'F')
            continue;
        tar_header header;
        memcpy(&header, bytes + at, sizeof header);
        memset(header.bytes + TAR_CHKSUM.offset, 0, TAR_CHKSUM.size);
        tar_header_put_checksum(&header);
        memcpy(bytes + at, &header, sizeof header);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    buffer bytes = {0};
    failure why;
    require(buffer_append(&bytes, data, size, &why));
    fill_in_checksums(bytes.data, size);
    /* The C library has this converter built in, so no module is loaded for each input. */
    read_both_ways((span){bytes.data, size}, size % 2 == 1 ? "UCS-2" : NULL);
    buffer_free(&bytes);
    return 0;
}
