#include "formats/sevenzip/streams.h"

#include "formats/sevenzip/folder.h"

/* "Digests": which of `count` things have a CRC, and then those CRCs. */
typedef struct checksum_list {
    bit_vector is_known;
    size_t next;
} checksum_list;

static checksum_list open_checksums(sevenzip_parser *from, size_t count)
{
    return parser_accept(from, SEVENZIP_CRC)
               ? (checksum_list){.is_known = parser_bits_or_all(from, count)}
               : (checksum_list){0};
}

static sevenzip_checksum next_checksum(sevenzip_parser *from, checksum_list *list)
{
    if (!bit_is_set(list->is_known, list->next++))
        return (sevenzip_checksum){0};
    return (sevenzip_checksum){read_u32(&from->fields), true};
}

static bool parse_packs(sevenzip_parser *from, sevenzip_streams *into)
{
    uint64_t offset = parser_number(from);
    into->pack_count = parser_count(from);
    into->packs = parser_allocate(from, into->pack_count, sizeof *into->packs);
    if (into->packs == NULL)
        return false;
    if (!parser_accept(from, SEVENZIP_SIZE) && into->pack_count > 0)
        return parser_reject(from, "the packed streams have no sizes");
    for (size_t i = 0; i < into->pack_count; i++) {
        into->packs[i] = (sevenzip_pack){.offset = offset, .size = parser_number(from)};
        offset += into->packs[i].size;
        if (offset > INT64_MAX / 2)
            return parser_reject(from, "the packed streams are impossibly long");
    }
    checksum_list list = open_checksums(from, into->pack_count);
    for (size_t i = 0; i < into->pack_count; i++)
        into->packs[i].checksum = next_checksum(from, &list);
    return parser_skip_to_end(from);
}

static bool parse_folders(sevenzip_parser *from, sevenzip_streams *into)
{
    parser_expect(from, SEVENZIP_FOLDER);
    into->folder_count = parser_count(from);
    into->folders = parser_allocate(from, into->folder_count, sizeof *into->folders);
    if (into->folders == NULL || !parser_expect_inline(from))
        return false;
    sevenzip_folder *const end = into->folders + into->folder_count;
    size_t packs_used = 0;
    for (sevenzip_folder *folder = into->folders; folder < end; folder++) {
        if (!sevenzip_parse_folder(from, folder))
            return false;
        if (folder->pack_count > into->pack_count - packs_used)
            return parser_reject(from, "a folder has no packed stream");
        folder->packs = into->packs + packs_used;
        packs_used += folder->pack_count;
    }
    parser_expect(from, SEVENZIP_UNPACK_SIZE);
    for (sevenzip_folder *folder = into->folders; folder < end; folder++) {
        for (size_t i = 0; i < folder->coder_count; i++)
            folder->coders[i].size = parser_number(from);
    }
    checksum_list list = open_checksums(from, into->folder_count);
    for (sevenzip_folder *folder = into->folders; folder < end; folder++)
        folder->checksum = next_checksum(from, &list);
    return parser_skip_to_end(from);
}

static bool count_substreams(sevenzip_parser *from, sevenzip_streams *into, bool is_listed)
{
    const bool has_counts = is_listed && parser_accept(from, SEVENZIP_SUBSTREAM_COUNT);
    uint64_t total = 0;
    for (size_t i = 0; i < into->folder_count; i++) {
        if (has_counts)
            into->folders[i].substream_count = parser_count(from);
        total += into->folders[i].substream_count;
        /* Each substream but a folder's last has a size, which takes at least a byte. */
        if (total > (uint64_t)into->folder_count + from->fields.rest.size)
            return parser_reject(from, "a count is too large");
    }
    into->substreams = parser_allocate(from, total, sizeof *into->substreams);
    into->substream_count = (size_t)total;
    return into->substreams != NULL;
}

static bool parse_substream_sizes(sevenzip_parser *from, sevenzip_streams *into, bool is_listed)
{
    const bool has_sizes = is_listed && parser_accept(from, SEVENZIP_SIZE);
    sevenzip_substream *next = into->substreams;
    for (size_t i = 0; i < into->folder_count; i++) {
        const sevenzip_folder *folder = &into->folders[i];
        uint64_t offset = 0;
        for (size_t left = folder->substream_count; left > 0; left--) {
            const uint64_t room = sevenzip_folder_size(folder) - offset;
            const uint64_t size = left > 1 ? parser_number(from) : room;
            if (size > room || (left > 1 && !has_sizes))
                return parser_reject(from, "the files do not fit their folder");
            *next++ = (sevenzip_substream){.folder = folder, .offset = offset, .size = size};
            offset += size;
        }
    }
    return true;
}

static bool shares_checksum(const sevenzip_substream *part)
{
    return part->folder->substream_count == 1 && part->folder->checksum.is_known;
}

static bool parse_substreams(sevenzip_parser *from, sevenzip_streams *into)
{
    const bool is_listed = parser_accept(from, SEVENZIP_SUBSTREAMS);
    if (!count_substreams(from, into, is_listed) || !parse_substream_sizes(from, into, is_listed))
        return false;
    sevenzip_substream *const end = into->substreams + into->substream_count;
    size_t own_checksums = 0;
    for (const sevenzip_substream *part = into->substreams; part < end; part++)
        own_checksums += !shares_checksum(part);
    checksum_list list = is_listed ? open_checksums(from, own_checksums) : (checksum_list){0};
    for (sevenzip_substream *part = into->substreams; part < end; part++)
        part->checksum =
            shares_checksum(part) ? part->folder->checksum : next_checksum(from, &list);
    return !is_listed || parser_skip_to_end(from);
}

bool sevenzip_parse_streams(sevenzip_parser *from, sevenzip_streams *into)
{
    *into = (sevenzip_streams){0};
    return (!parser_accept(from, SEVENZIP_PACK_INFO) || parse_packs(from, into)) &&
           (!parser_accept(from, SEVENZIP_UNPACK_INFO) || parse_folders(from, into)) &&
           parse_substreams(from, into) && parser_expect(from, SEVENZIP_END);
}
