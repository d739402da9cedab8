#include "formats/rar/content.h"

#include "formats/base/crc32.h"
#include "formats/base/memory_io.h"
#include "formats/rar/blake2sp.h"
#include "formats/rar/packed.h"
#include "formats/rar/plain.h"

enum { MAX_RAR4_VERSION = 36, MIB_SHIFT = 20, MAX_QUICK_SIZE = 64 << 20 };

typedef struct summing_sink {
    sink sink;
    crc32_sink counted;
    blake2sp hash;
    const rar_member *member;
} summing_sink;

static bool sum_and_pass_on(sink *self, const uint8_t *data, size_t size, failure *why)
{
    summing_sink *sums = (summing_sink *)self;
    /* A stored file is followed by the padding of its encryption. */
    if (sums->member->is_stored && sums->member->encryption.cipher != RAR_CIPHER_NONE)
        size = min_size(size, sums->member->entry.size - sums->counted.size);
    if (sums->member->sums.has_hash)
        blake2sp_update(&sums->hash, data, size);
    return sums->counted.sink.write(&sums->counted.sink, data, size, why);
}

static bool check_sums(summing_sink *sums, const rar_key *key, failure *why)
{
    const rar_sums *expected = &sums->member->sums;
    rar_sums found = {.crc32 = sums->counted.crc32};
    if (expected->has_hash)
        blake2sp_finish(&sums->hash, found.hash);
    if (expected->are_keyed)
        rar_key_sums(key, &found);
    if (expected->has_crc32 && found.crc32 != expected->crc32)
        return fail(why, FAILURE_DAMAGED, "damaged: the content fails its CRC-32 check");
    return !expected->has_hash || memcmp(found.hash, expected->hash, RAR_HASH_SIZE) == 0 ||
           fail(why, FAILURE_DAMAGED, "damaged: the content fails its BLAKE2sp check");
}

/* Stored and empty files, links and copies stand outside a solid run, and leave its state alone. */
static bool is_compressed(const rar_member *member)
{
    return !member->is_stored && member->packed_size > 0 && member->entry.size > 0;
}

static void close_run(rar_content_reader *reader)
{
    if (reader->run != NULL)
        reader->decompressor->close(reader->run);
    reader->run = NULL;
}

static uint64_t plain_size_of_run(const rar_index *index, size_t first)
{
    uint64_t size = 0;
    for (size_t i = first; i < index->members.count; i++) {
        const rar_member *member = &index->members.items[i];
        if (i > first && is_compressed(member) && !member->is_solid)
            break;
        size += is_compressed(member) ? RAR_PLAIN_HEADER_MAX + member->packed_size : 0;
    }
    return size;
}

static bool open_run(rar_content_reader *reader, failure *why)
{
    const rar_member *first = &reader->index->members.items[reader->first];
    if (UINT64_C(1) << min_u64(first->log2_dictionary, RAR_MAX_LOG2_DICTIONARY) >
        reader->memory_limit)
        return fail(why, FAILURE_NO_MEMORY, "its dictionary is larger than the memory limit");
    reader->decompressor = reader->find_decompressor(first->version, why);
    if (reader->decompressor != NULL)
        reader->run =
            reader->decompressor->open(plain_size_of_run(reader->index, reader->first), why);
    return reader->run != NULL;
}

static bool check_method(const rar_content_reader *reader, const rar_member *member, failure *why)
{
    if (member->version < RAR_VERSION_2 ||
        (member->version > MAX_RAR4_VERSION && !member->is_rar5) || member->version > RAR_VERSION_5)
        return fail(why, FAILURE_UNSUPPORTED,
                    "it needs the decompressor of RAR %u.%u, which pleat lacks",
                    member->version / 10, member->version % 10);
    if (member->entry.size == SIZE_UNKNOWN)
        return fail(why, FAILURE_UNSUPPORTED,
                    "pleat cannot decompress a RAR member whose size is not recorded");
    /* A dictionary is never used beyond what has been put into it. */
    const uint64_t largest = UINT64_C(1) << RAR_MAX_LOG2_DICTIONARY;
    if (member->log2_dictionary > RAR_MAX_LOG2_DICTIONARY &&
        member->entry.size > largest - min_u64(reader->output, largest))
        return fail(why, FAILURE_UNSUPPORTED,
                    "it needs a RAR dictionary of %llu MiB, and pleat has at most %llu",
                    1ULL << (member->log2_dictionary - MIB_SHIFT),
                    1ULL << (RAR_MAX_LOG2_DICTIONARY - MIB_SHIFT));
    return true;
}

/* Whether the next compressed member goes on from this one's state. */
static bool is_needed_later(const rar_index *index, size_t number)
{
    size_t later = number + 1;
    while (later < index->members.count && !is_compressed(&index->members.items[later]))
        later++;
    return later < index->members.count && index->members.items[later].is_solid;
}

static bool can_go_quickly(rar_content_reader *reader, const rar_member *member)
{
    if (member->is_rar5 || member->version < RAR_VERSION_3 || member->is_solid ||
        member->entry.size > min_u64(MAX_QUICK_SIZE, reader->memory_limit / 4) ||
        is_needed_later(reader->index, reader->first))
        return false;
    if (reader->find_quick_decompressor != NULL)
        reader->quick = reader->find_quick_decompressor();
    reader->find_quick_decompressor = NULL;
    return reader->quick != NULL;
}

/* The result is held back until it has passed its CRC-32, so that a failure leaves no trace. */
static bool decompress_quickly(rar_content_reader *reader, const rar_member *member,
                               const rar_plain_file *file)
{
    failure ignored;
    buffer_sink gather = buffer_sink_to(&reader->attempt);
    reader->attempt.size = 0;
    rar_run *run = buffer_reserve(&reader->attempt, (size_t)file->size, &ignored)
                       ? reader->quick->open(RAR_PLAIN_HEADER_MAX + file->packed_size, &ignored)
                       : NULL;
    if (run == NULL)
        return false;
    const bool ok = reader->quick->decompress(run, file, &gather.sink, &ignored);
    reader->quick->close(run);
    return ok && crc32_update(0, reader->attempt.data, reader->attempt.size) == member->sums.crc32;
}

/* For the sake of the next file. Plain files are followed too, since they leave it their tables. */
static void drop_rar3_padding(rar_content_reader *reader, const rar_member *member, uint64_t *size)
{
    if (reader->index->has_rar3_cipher && !member->is_rar5 && member->version >= RAR_VERSION_3 &&
        is_needed_later(reader->index, reader->next - 1) &&
        !rar3_find_end(&reader->tables, &reader->stored, size))
        reader->has_kept_padding = true;
}

static bool decompress(rar_content_reader *reader, rar_packed *packed, sink *to, failure *why)
{
    uint8_t header[RAR_PLAIN_HEADER_MAX];
    rar_plain_file file = {.packed = &packed->source, .packed_size = packed->member->packed_size};
    if (!check_method(reader, packed->member, why))
        return false;
    drop_rar3_padding(reader, packed->member, &file.packed_size);
    if (!rar_plain_describe(&file, header, packed->member,
                            &reader->index->members.items[reader->first], why))
        return false;
    reader->output += file.size;
    if (can_go_quickly(reader, packed->member) && decompress_quickly(reader, packed->member, &file))
        return to->write(to, reader->attempt.data, reader->attempt.size, why);
    return (reader->run != NULL || open_run(reader, why)) &&
           reader->decompressor->decompress(reader->run, &file, to, why);
}

static bool unpack(rar_content_reader *reader, rar_packed *packed, sink *to, failure *why)
{
    summing_sink sums = {{sum_and_pass_on}, crc32_sink_to(to), .member = packed->member};
    blake2sp_start(&sums.hash);
    input_reset(&reader->stored, &packed->source);
    if (packed->member->entry.size == 0 && !packed->member->is_stored)
        return true;
    return (is_compressed(packed->member) ? decompress(reader, packed, &sums.sink, why)
                                          : input_pour(&reader->stored, &sums.sink, why)) &&
           check_sums(&sums, &packed->key, why);
}

static bool read_member(rar_content_reader *reader, const rar_member *member, sink *to,
                        failure *why)
{
    if (member->lacks_end)
        return fail_as(why, &reader->index->obstacle);
    if (member->lacks_start)
        return fail(why, FAILURE_DAMAGED, "it begins in an earlier volume, which is missing");
    rar_packed packed;
    const bool ok = rar_packed_open(&packed, reader->index, member, reader->keys, why) &&
                    unpack(reader, &packed, to, why);
    rar_key_wipe(&packed.key);
    if (!ok && why->kind == FAILURE_DAMAGED && member->encryption.cipher != RAR_CIPHER_NONE &&
        !member->encryption.has_password_check)
        return fail(why, FAILURE_PASSWORD, "wrong password, or else the data is damaged");
    return ok;
}

/* Passes bytes on until they are refused, and then drops them. */
typedef struct patient_sink {
    sink sink;
    sink *to;
    failure refusal;
} patient_sink;

static bool write_patiently(sink *self, const uint8_t *data, size_t size, failure *why)
{
    patient_sink *patient = (patient_sink *)self;
    if (patient->refusal.kind == FAILURE_NONE && !patient->to->write(patient->to, data, size, why))
        patient->refusal = *why;
    return true;
}

/* The next compressed member of the run. One that cannot be written is decompressed to its end all
 * the same if later members depend on it. */
static bool advance(rar_content_reader *reader, size_t number, sink *to, failure *why)
{
    const rar_index *index = reader->index;
    const bool is_needed = is_needed_later(index, number);
    patient_sink patient = {{write_patiently}, .to = to};
    const bool follows_padding = reader->has_kept_padding;
    reader->next = number + 1;
    if (!read_member(reader, &index->members.items[number], is_needed ? &patient.sink : to, why)) {
        if (follows_padding && (why->kind == FAILURE_PASSWORD || why->kind == FAILURE_DAMAGED))
            failure_set(why, FAILURE_UNSUPPORTED,
                        "in a solid, encrypted RAR 3 archive, pleat cannot go on after a file that "
                        "mixes PPMd with other compression");
        reader->broken = *why;
        close_run(reader);
        return false;
    }
    *why = patient.refusal;
    return patient.refusal.kind == FAILURE_NONE;
}

/* Begins a new run, unless the present one leads to the member. */
static void choose_run(rar_content_reader *reader, size_t number)
{
    const bool has_run = reader->next > 0 && reader->next <= number;
    size_t first = number;
    for (size_t i = number + 1; i-- > 0;) {
        const rar_member *member = &reader->index->members.items[i];
        if (has_run && i < reader->next)
            return;
        first = is_compressed(member) ? i : first;
        if (is_compressed(member) && !member->is_solid)
            break;
    }
    close_run(reader);
    reader->first = reader->next = first;
    reader->output = 0;
    reader->tables = (rar3_tables){0};
    reader->has_kept_padding = false;
    reader->broken =
        reader->index->members.items[first].is_solid ? reader->index->missing_start : (failure){0};
}

bool rar_read_content(rar_content_reader *reader, size_t number, sink *to, failure *why)
{
    const rar_member *member = &reader->index->members.items[number];
    if (!is_compressed(member))
        return read_member(reader, member, to, why);
    choose_run(reader, number);
    for (size_t i = reader->next; i < number && reader->broken.kind == FAILURE_NONE; i++) {
        if (is_compressed(&reader->index->members.items[i]))
            advance(reader, i, &null_sink, why);
    }
    if (reader->broken.kind == FAILURE_NONE)
        return advance(reader, number, to, why);
    reader->next = number + 1;
    *why = reader->broken;
    if (why->kind == FAILURE_DAMAGED)
        failure_prefix(why, "it depends on an earlier file of this solid archive");
    return false;
}

void rar_content_reader_free(rar_content_reader *reader)
{
    close_run(reader);
    input_free(&reader->stored);
    buffer_free(&reader->attempt);
}
