/* The cache and the decoders' cursors, on a made-up container that counts its work. */
#include "archiver/read/indexed/content_reader.h"
#include "archiver/read/indexed/random_access.h"
#include "formats/base/crc32.h"
#include "formats/base/memory_io.h"
#include "tests/unit/support.h"

#include <stdlib.h>

enum { UNIT_COUNT = 8, STREAM_PAGES = 6, AMPLE = 64 * PAGE_BYTES };

typedef struct fake_archive {
    content_map map;
    entry file;
    random_access reader;
    unpack_settings settings;
    _Atomic uint64_t decoded; /* bytes */
    uint64_t breaks_at;       /* in a sequential unit; 0 for nowhere */
    bool fails_at_end;
} fake_archive;

typedef struct fake_decoder {
    unit_decoder base;
    source stream;
    fake_archive *archive;
    uint64_t position;
} fake_decoder;

static uint8_t byte_at(uint64_t position)
{
    return (uint8_t)(position % 251);
}

static void produce(fake_archive *archive, uint64_t position, uint8_t *to, size_t size)
{
    for (size_t i = 0; i < size; i++)
        to[i] = byte_at(position + i);
    archive->decoded += size;
}

static bool decode(unit_decoder *self, const content_unit *unit, buffer *raw, failure *why)
{
    ck_assert(buffer_reserve(raw, unit->size, why));
    produce(((fake_decoder *)self)->archive, unit->place, raw->data, raw->size = unit->size);
    return true;
}

static bool read_stream(source *stream, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                        failure *why)
{
    fake_decoder *self = (fake_decoder *)((char *)stream - offsetof(fake_decoder, stream));
    const uint64_t breaks_at = self->archive->breaks_at;
    ck_assert_uint_eq(offset, self->position);
    *got = breaks_at > 0 ? min_size(size, breaks_at - offset) : size;
    produce(self->archive, offset, to, *got);
    self->position += *got;
    failure_set(why, FAILURE_DAMAGED, "broken");
    return *got > 0;
}

static source *open_stream(unit_decoder *base, const content_unit *unit, failure *why)
{
    (void)unit;
    (void)why;
    ((fake_decoder *)base)->position = 0;
    return &((fake_decoder *)base)->stream;
}

static bool finish(unit_decoder *self, failure *why)
{
    failure_set(why, FAILURE_DAMAGED, "bad sum");
    return !((fake_decoder *)self)->archive->fails_at_end;
}

static void close_stream(unit_decoder *self)
{
    (void)self;
}

static uint64_t decoder_memory(const content_map *map, const content_unit *unit)
{
    (void)map;
    return unit->size;
}

static void free_decoder(unit_decoder *self)
{
    free(self);
}

static unit_decoder *start_decoder(const content_map *map, failure *why)
{
    (void)why;
    fake_decoder *self = malloc(sizeof *self);
    ck_assert_ptr_nonnull(self);
    *self = (fake_decoder){{decode, NULL, open_stream, finish, close_stream, free_decoder},
                           {read_stream},
                           .archive = map->archive};
    return &self->base;
}

/* One file, of `count` units. */
static void open_fake(fake_archive *self, unit_kind kind, size_t count, uint64_t unit_size,
                      content_check check, uint64_t cache_size, unsigned threads)
{
    failure why;
    *self = (fake_archive){.file = {.size = count * unit_size},
                           .settings.allowed = {threads, UINT64_MAX}};
    ck_assert(map_start(&self->map, NULL, &self->settings, &why));
    self->map.archive = self;
    self->map.start_decoder = start_decoder;
    self->map.decoder_memory = decoder_memory;
    ck_assert(map_add_entry(&self->map, &self->file, &why));
    ck_assert(map_add_content(&self->map, (mapped_content){.check = check}, &why));
    for (size_t i = 0; i < count; i++)
        ck_assert(map_add_own_unit(&self->map,
                                   (content_unit){kind, unit_size, .place = i * unit_size}, &why));
    ck_assert(random_access_start(&self->reader, &self->map, cache_size, &why));
}

static void close_fake(fake_archive *self)
{
    random_access_free(&self->reader);
    map_free(&self->map);
}

static bool reads_right(fake_archive *self, uint64_t offset)
{
    uint8_t bytes[100];
    failure why;
    if (!random_access_read(&self->reader, self->map.entries.items, NULL,
                            (data_region){offset, sizeof bytes}, bytes, &why))
        return false;
    for (size_t i = 0; i < sizeof bytes; i++)
        ck_assert_uint_eq(bytes[i], byte_at(offset + i));
    return true;
}

START_TEST(a_seek_decodes_only_its_own_units)
{
    fake_archive fake;
    open_fake(&fake, UNIT_WHOLE, UNIT_COUNT, PAGE_BYTES, CHECK_UNITS, AMPLE, 4);
    ck_assert(reads_right(&fake, 5 * (uint64_t)PAGE_BYTES));
    ck_assert(reads_right(&fake, 5 * (uint64_t)PAGE_BYTES + 1000));
    ck_assert(reads_right(&fake, 2 * (uint64_t)PAGE_BYTES));
    close_fake(&fake);
    ck_assert_uint_eq(fake.decoded, 2 * (uint64_t)PAGE_BYTES);
}
END_TEST

START_TEST(reading_in_order_sets_off_the_next_units)
{
    fake_archive fake;
    open_fake(&fake, UNIT_WHOLE, UNIT_COUNT, PAGE_BYTES, CHECK_UNITS, AMPLE, 2);
    ck_assert(reads_right(&fake, PAGE_BYTES - 50));
    decoded_pages *pages = &fake.reader.pages;
    pthread_mutex_lock(&pages->lock);
    while (pages->decoded < 4)
        pthread_cond_wait(&pages->changed, &pages->lock);
    ck_assert_uint_ge(pages->cache.size, 4 * (uint64_t)PAGE_BYTES);
    pthread_mutex_unlock(&pages->lock);
    close_fake(&fake);
}
END_TEST

START_TEST(a_stream_larger_than_the_cache_is_decoded_twice_in_bounded_memory)
{
    fake_archive fake;
    const uint64_t limit = 2 * (uint64_t)PAGE_BYTES;
    open_fake(&fake, UNIT_SEQUENTIAL, 1, STREAM_PAGES * (uint64_t)PAGE_BYTES, CHECK_CONTENT, limit,
              1);
    for (uint64_t at = 0; at < fake.file.size; at += PAGE_BYTES / 4) {
        ck_assert(reads_right(&fake, at));
        ck_assert_uint_le(fake.reader.pages.cache.size, limit);
    }
    close_fake(&fake);
    ck_assert_uint_eq(fake.decoded, 2 * fake.file.size);
}
END_TEST

START_TEST(a_fault_at_the_end_stops_every_read_and_is_found_once)
{
    fake_archive fake;
    open_fake(&fake, UNIT_SEQUENTIAL, 1, STREAM_PAGES * (uint64_t)PAGE_BYTES, CHECK_CONTENT, 0, 1);
    fake.fails_at_end = true;
    ck_assert(!reads_right(&fake, 0));
    ck_assert(!reads_right(&fake, PAGE_BYTES));
    close_fake(&fake);
    ck_assert_uint_eq(fake.decoded, fake.file.size);
}
END_TEST

START_TEST(a_stream_that_breaks_off_gives_what_came_before)
{
    fake_archive fake;
    open_fake(&fake, UNIT_SEQUENTIAL, 1, STREAM_PAGES * (uint64_t)PAGE_BYTES, CHECK_UNITS, AMPLE,
              1);
    fake.breaks_at = PAGE_BYTES + 500;
    ck_assert(!reads_right(&fake, 4 * (uint64_t)PAGE_BYTES));
    ck_assert(reads_right(&fake, PAGE_BYTES + 400));
    ck_assert(!reads_right(&fake, PAGE_BYTES + 401));
    close_fake(&fake);
    ck_assert_uint_eq(fake.decoded, fake.breaks_at);
}
END_TEST

START_TEST(one_pass_over_a_stream_keeps_one_page)
{
    fake_archive fake;
    open_fake(&fake, UNIT_SEQUENTIAL, 1, STREAM_PAGES * (uint64_t)PAGE_BYTES, CHECK_CONTENT, 0, 1);
    decoded_pages pages;
    content_reader reader = {.store = &pages};
    failure why;
    ck_assert(pages_start(&pages, &fake.map, (store_plan){true, .threads = 1, .cursors = 1}, &why));
    for (uint64_t at = PAGE_BYTES; at < fake.file.size; at += 2 * (uint64_t)PAGE_BYTES) {
        uint8_t byte[] = {byte_at(at)};
        running_sums sums;
        running_sums_start(&sums, (checksums){NULL, crc32_update(0, byte, 1), true});
        ck_assert(reader_pour(&reader, array_last(&fake.map.contents), (data_region){at, 1}, &sums,
                              &null_sink, &why));
        ck_assert(running_sums_check(&sums, &why));
        ck_assert_uint_eq(pages.cache.pages.count, 1);
    }
    reader_free(&reader);
    pages_free(&pages);
    close_fake(&fake);
    ck_assert_uint_eq(fake.decoded, fake.file.size);
}
END_TEST

START_TEST(a_map_that_grows_keeps_its_cache)
{
    fake_archive fake;
    failure why;
    open_fake(&fake, UNIT_WHOLE, 1, PAGE_BYTES, CHECK_UNITS, AMPLE, 1);
    ck_assert(reads_right(&fake, 0));
    for (size_t units = 2; units <= UNIT_COUNT; units++) {
        /* The file gets a new content: the units of its old one, and one more. */
        const uint64_t old_size = fake.file.size;
        random_access_pause(&fake.reader);
        ck_assert(map_add_content(&fake.map, (mapped_content){0}, &why));
        for (size_t i = 0; i + 1 < units; i++)
            ck_assert(map_add_extent(&fake.map, i, 0, PAGE_BYTES, &why));
        ck_assert(map_add_own_unit(
            &fake.map, (content_unit){UNIT_WHOLE, PAGE_BYTES, .place = old_size}, &why));
        fake.file.size += PAGE_BYTES;
        ck_assert(random_access_resume(&fake.reader, &why));
        ck_assert(reads_right(&fake, 0));
        ck_assert(reads_right(&fake, old_size - 50));
    }
    close_fake(&fake);
    ck_assert_uint_eq(fake.decoded, UNIT_COUNT * (uint64_t)PAGE_BYTES);
}
END_TEST

int main(void)
{
    crc32_setup(0);
    TCase *tests = tcase_create("mount");
    tcase_add_test(tests, a_seek_decodes_only_its_own_units);
    tcase_add_test(tests, reading_in_order_sets_off_the_next_units);
    tcase_add_test(tests, a_stream_larger_than_the_cache_is_decoded_twice_in_bounded_memory);
    tcase_add_test(tests, a_fault_at_the_end_stops_every_read_and_is_found_once);
    tcase_add_test(tests, a_stream_that_breaks_off_gives_what_came_before);
    tcase_add_test(tests, one_pass_over_a_stream_keeps_one_page);
    tcase_add_test(tests, a_map_that_grows_keeps_its_cache);
    return test_main("mount", tests);
}
