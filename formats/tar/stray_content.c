#include "formats/tar/stray_content.h"

#include "formats/base/span_text.h"

/* Of a larger content only this much is looked at. It exceeds the padding of any usual record. */
enum { MAX_LOOK_AHEAD = 2 << 20 };

void nested_archives_note(nested_archives *nested, input *in, uint64_t size)
{
    failure ignored; /* it comes again when the content is read or skipped */
    if (size <= TAR_MARKER_SIZE || size % TAR_BLOCK_SIZE != 0 ||
        !input_fill(in, TAR_BLOCK_SIZE, &ignored) || !tar_is_header(input_at_hand(in)))
        return;
    struct nested_archive *kept = &nested->latest[nested->count++ % NESTED_ARCHIVES_KEPT];
    kept->size = size;
    memcpy(&kept->first, input_at_hand(in).data, TAR_BLOCK_SIZE);
}

/* The member after a link may also be the first of a nested archive, so its end must fit too. */
static bool is_nested_archive(const nested_archives *nested, span ahead, uint64_t size)
{
    if (ahead.size == size && ahead.size - without_trailing(ahead, 0).size < TAR_BLOCK_SIZE)
        return false;
    for (size_t i = 0; i < min_size(nested->count, NESTED_ARCHIVES_KEPT); i++) {
        if (nested->latest[i].size == size &&
            memcmp(&nested->latest[i].first, ahead.data, TAR_BLOCK_SIZE) == 0)
            return true;
    }
    return false;
}

/* `ahead` has the bytes that would be the content, up to the limit, and one block more. It has
 * fewer than `wanted` only if the input ends before. */
static bool looks_like_content(const nested_archives *nested, span ahead, size_t wanted,
                               uint64_t size)
{
    const bool is_whole = ahead.size == wanted;
    if (tar_is_header(ahead))
        return is_whole &&
               is_nested_archive(nested, (span){ahead.data, wanted - TAR_BLOCK_SIZE}, size);
    const size_t zeros = count_leading_zeros(ahead) / TAR_BLOCK_SIZE * TAR_BLOCK_SIZE;
    if (zeros == 0)
        return ahead.size > 0;
    /* Zeros are an end marker if they outlast the content, or if the input ends or another archive
     * begins within it. */
    if (!is_whole || zeros == wanted)
        return is_whole && size > MAX_LOOK_AHEAD;
    return zeros == wanted - TAR_BLOCK_SIZE ||
           !tar_is_header((span){ahead.data + zeros, ahead.size - zeros});
}

bool tar_has_stray_content(const nested_archives *nested, input *in, const tar_header *header,
                           const entry *described, uint64_t size, bool *has_content, failure *why)
{
    const tar_type stated = tar_header_type(header);
    /* POSIX gives these no content, whatever their size. */
    const bool is_bare = stated == TAR_TYPE_DIRECTORY || described->type == ENTRY_SPECIAL;
    *has_content = stated == TAR_TYPE_GNU_DUMPDIR;
    if (size == 0 || is_bare || *has_content)
        return true;
    const size_t wanted = min_size(MAX_LOOK_AHEAD, tar_round_to_blocks(size)) + TAR_BLOCK_SIZE;
    failure ignored; /* a stream that breaks off further on fails again there */
    if (!input_fill(in, wanted, &ignored) && !input_fill(in, TAR_BLOCK_SIZE, why))
        return false;
    span ahead = input_at_hand(in);
    ahead.size = min_size(ahead.size, wanted);
    /* A converter from ZIP may give a symbolic link its target as content, as ZIP does. */
    *has_content = described->type == ENTRY_SYMLINK
                       ? size == described->size && !tar_is_header(ahead) &&
                             span_has_at(ahead, 0, described->link_target)
                       : looks_like_content(nested, ahead, wanted, size);
    return true;
}
