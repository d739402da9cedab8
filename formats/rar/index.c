#include "formats/rar/index.h"

#include "formats/rar/block.h"
#include "formats/rar/volume_names.h"
#include "formats/self_extractor.h"
#include "formats/sniff.h"

#include <stdio.h>
#include <unistd.h>

typedef struct volume_scan {
    rar_index *index;
    rar_block_reader blocks;
    char path[PATH_MAX];
    bool is_rar5;
    size_t volume_count;    /* of those begun */
    rar_volume_facts facts; /* of the latest one */
    rar3_sign sign;         /* the weightiest in any header so far */
} volume_scan;

static bool read_all_volumes(source *self, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                             failure *why)
{
    rar_index *index = (rar_index *)self;
    const rar_file *named = &index->named;
    if (offset < named->size)
        return named->bytes->read(named->bytes, offset, to, min_size(size, named->size - offset),
                                  got, why);
    return index->others.source.read(&index->others.source, offset - named->size, to, size, got,
                                     why);
}

static bool read_block(volume_scan *scan, rar_block *block, failure *why)
{
    if (!(scan->is_rar5 ? rar5_read_block : rar4_read_block)(&scan->blocks, block, why))
        return false;
    if (block->sign > scan->sign)
        scan->sign = block->sign;
    return true;
}

static bool skip_data(volume_scan *scan, uint64_t size, failure *why)
{
    if (size > scan->blocks.end - scan->blocks.position)
        return fail_truncated(why);
    scan->blocks.position += size;
    return true;
}

static bool pass_signature(volume_scan *scan, failure *why)
{
    const rar_block_reader *blocks = &scan->blocks;
    uint8_t head[RAR5_SIGNATURE_SIZE] = {0};
    if (!source_read(blocks->from, blocks->position, head,
                     min_size(sizeof head, blocks->end - blocks->position), why))
        return false;
    scan->is_rar5 = memcmp(head, RAR5_SIGNATURE, RAR5_SIGNATURE_SIZE) == 0;
    if (!scan->is_rar5 && memcmp(head, RAR4_SIGNATURE, RAR4_SIGNATURE_SIZE) != 0)
        return fail(why, FAILURE_UNSUPPORTED, "this version of the RAR format is unknown to pleat");
    return skip_data(scan, scan->is_rar5 ? RAR5_SIGNATURE_SIZE : RAR4_SIGNATURE_SIZE, why);
}

/* Reads as far as the main header, before which only RAR 5's encryption header may stand. */
static bool begin_volume(volume_scan *scan, uint64_t start, uint64_t end, failure *why)
{
    scan->blocks.position = start;
    scan->blocks.end = end;
    scan->blocks.encryption = (rar_encryption){0};
    rar_block block;
    if (!pass_signature(scan, why) || !read_block(scan, &block, why) ||
        (block.kind == RAR_BLOCK_OTHER && !read_block(scan, &block, why)))
        return false;
    if (block.kind != RAR_BLOCK_MAIN)
        return fail(why, FAILURE_DAMAGED, "damaged: the main RAR header is missing");
    scan->facts = block.volume;
    scan->volume_count++;
    scan->index->has_encrypted_headers |= scan->blocks.encryption.cipher != RAR_CIPHER_NONE;
    return skip_data(scan, block.data_size, why);
}

/* A volume other than the named one may be a self-extractor too. */
static bool find_signature(volumes *file, sfx_payload *found, failure *why)
{
    uint8_t head[RAR5_SIGNATURE_SIZE] = {0};
    *found = (sfx_payload){SFX_RAR, 0};
    return source_read(&file->source, 0, head, min_size(sizeof head, file->size), why) &&
           (sniff_format((span){head, sizeof head}) == FORMAT_RAR ||
            self_extractor_find(&file->source, file->size, found, why)) &&
           (found->kind == SFX_RAR || fail(why, FAILURE_NOT_ARCHIVE, "not a RAR archive"));
}

static bool begin_other_volume(volume_scan *scan, const char *path, failure *why)
{
    rar_index *index = scan->index;
    const uint64_t start = index->named.size + index->others.size;
    volumes alone = volumes_of(-1, 0, 0);
    snprintf(scan->path, sizeof scan->path, "%s", path);
    sfx_payload found;
    const bool ok =
        volumes_append(&alone, path, why) && volumes_append(&index->others, path, why) &&
        find_signature(&alone, &found, why) &&
        begin_volume(scan, start + found.offset, index->named.size + index->others.size, why);
    volumes_free(&alone);
    return ok;
}

static rar_member *unfinished_member(const rar_index *index)
{
    rar_member *last = index->members.count > 0 ? array_last(&index->members) : NULL;
    return last != NULL && last->lacks_end ? last : NULL;
}

static bool fail_wrong_volume(failure *why)
{
    return fail(why, FAILURE_DAMAGED, "this volume does not go on from the one before");
}

/* Only the last part's header has the sums of the content, and is sure of its size. */
static bool continue_member(rar_member *member, const rar_member *part, failure *why)
{
    if (!part->lacks_start || strcmp(part->entry.name, member->entry.name) != 0)
        return fail_wrong_volume(why);
    member->entry.size = part->entry.size;
    member->sums = part->sums;
    member->lacks_end = part->lacks_end;
    return true;
}

static bool add_part(volume_scan *scan, rar_block *block, failure *why)
{
    rar_index *index = scan->index;
    rar_member *member = unfinished_member(index);
    if (member == NULL && block->member.lacks_start && index->members.count > 0)
        return fail_wrong_volume(why);
    block->member.first_extent = index->extents.count;
    if (member != NULL ? !continue_member(member, &block->member, why)
                       : !array_push(&index->members, block->member, why))
        return false;
    member = array_last(&index->members);
    const uint64_t present = scan->blocks.end - scan->blocks.position;
    const rar_extent extent = {scan->blocks.position, min_u64(block->data_size, present)};
    member->lacks_end |= block->data_size > present;
    index->has_rar3_cipher |= member->encryption.cipher == RAR_CIPHER_RAR3;
    member->extent_count++;
    member->packed_size += extent.size;
    return array_push(&index->extents, extent, why);
}

static void blame_volume(const volume_scan *scan, failure *why)
{
    if (why->kind == FAILURE_NOT_ARCHIVE)
        why->kind = FAILURE_DAMAGED;
    if (scan->volume_count > 0 && scan->facts.is_in_series && *scan->path != '\0' &&
        strstr(why->text, scan->path) == NULL)
        failure_prefix(why, scan->path);
}

/* A volume that stops between two blocks is whole if RAR 2 wrote it. RAR 3 and 4 add an end block,
 * unless they are told not to. No version leaves an archive without members. */
static void judge_missing_end(const volume_scan *scan)
{
    rar_index *index = scan->index;
    if (scan->sign == RAR3_SIGN_REQUIRED || index->members.count == 0) {
        failure_set(&index->missing_end, FAILURE_TRUNCATED,
                    "it lacks RAR's end block, so it may be truncated, and entries may be missing");
        blame_volume(scan, &index->missing_end);
    }
    index->has_doubtful_end |= scan->sign == RAR3_SIGN_OPTIONAL;
}

static bool read_members(volume_scan *scan, bool *has_next, failure *why)
{
    while (scan->is_rar5 || scan->blocks.position < scan->blocks.end) {
        rar_block block;
        if (!read_block(scan, &block, why) ||
            (block.kind == RAR_BLOCK_FILE && !add_part(scan, &block, why)) ||
            !skip_data(scan, block.data_size, why))
            return false;
        if (block.kind == RAR_BLOCK_END) {
            *has_next = block.has_next_volume || unfinished_member(scan->index) != NULL;
            return true;
        }
    }
    /* No entry can follow a member that goes on in the next volume. */
    if (unfinished_member(scan->index) == NULL)
        judge_missing_end(scan);
    char next[PATH_MAX];
    rar_name_next_volume(scan->path, scan->facts.has_part_names, next);
    *has_next = unfinished_member(scan->index) != NULL ||
                (scan->facts.is_in_series && *scan->path != '\0' && access(next, F_OK) == 0);
    return true;
}

static bool begin_next_volume(volume_scan *scan, failure *why)
{
    if (scan->index->named.path == NULL)
        return fail(why, FAILURE_REFUSED,
                    "this is one volume of several, and the others can be found only by its name");
    const uint64_t number = scan->facts.number + 1;
    char next[PATH_MAX];
    rar_name_next_volume(scan->path, scan->facts.has_part_names, next);
    return begin_other_volume(scan, next, why) &&
           ((scan->facts.is_in_series &&
             (!scan->facts.has_number || scan->facts.number == number)) ||
            fail_wrong_volume(why));
}

/* Whichever volume was named, the archive is read from the first, if that is there. */
static bool go_to_first_volume(volume_scan *scan, failure *why)
{
    rar_index *index = scan->index;
    const rar_volume_facts *facts = &scan->facts;
    if (!facts->is_in_series || (facts->has_part_names && !facts->is_known_as_later))
        return true;
    char first[PATH_MAX];
    const bool has_name = rar_name_first_volume(scan->path, facts->has_part_names, first);
    if (has_name && access(first, F_OK) == 0 && !begin_other_volume(scan, first, why))
        return false;
    if (facts->is_known_as_later || (has_name && scan->volume_count == 1))
        failure_set(&index->missing_start, FAILURE_DAMAGED,
                    "the first volume of this archive is missing%s%s", has_name ? ": " : "",
                    has_name ? first : "");
    return true;
}

static bool read_volumes(volume_scan *scan, failure *why)
{
    if (!go_to_first_volume(scan, why))
        return false;
    for (bool has_next = true; has_next;) {
        if (!read_members(scan, &has_next, why) || (has_next && !begin_next_volume(scan, why)))
            return false;
    }
    return true;
}

bool rar_index_read(rar_index *index, rar_file named, rar_keyring *keys, failure *why)
{
    *index = (rar_index){{read_all_volumes}, named, .others = volumes_of(-1, 0, 0)};
    volume_scan scan = {
        index, {.from = &index->source, .keys = keys, .pool = &index->pool}, .path = ""};
    snprintf(scan.path, sizeof scan.path, "%s", named.path != NULL ? named.path : "");
    bool ok = begin_volume(&scan, named.start, named.size, why);
    if (ok && !read_volumes(&scan, why)) {
        blame_volume(&scan, why);
        index->obstacle = *why;
        ok = index->members.count > 0 && why->kind != FAILURE_NO_MEMORY;
    }
    buffer_free(&scan.blocks.header);
    return ok;
}

void rar_index_free(rar_index *index)
{
    volumes_free(&index->others);
    array_free(&index->members);
    array_free(&index->extents);
    arena_free(&index->pool);
}
