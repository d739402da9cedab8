#include "archiver/containers/sevenzip/folder_method.h"

#include "formats/sevenzip/methods.h"

/* Each block starts with an empty dictionary, and 7-Zip's are far longer than the pieces of .xz. */
enum { LZMA2_BLOCK_FACTOR = 2 };

bool sevenzip_id_of_codec(const pleat_codec *codec, uint64_t *id)
{
    static const char *const names[][2] = {
        {"xz", "lzma2"}, {"bzip2", "bzip2"}, {"deflate", "deflate"}, {"store", "store"}};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(codec->name, names[i][0]) == 0 && !codec_uses_blocks(codec)) {
            *id = sevenzip_method_of_name(names[i][1])->id;
            return true;
        }
    }
    return false;
}

static bool use_filter(folder_method *how, const installed_filter *filter, const int64_t *options)
{
    const pleat_filter *own = filter->filter;
    const sevenzip_method *known = sevenzip_method_of_name(own->name);
    if (known == NULL || known->kind != SEVENZIP_KIND_FILTER)
        return false;
    how->filter = filter;
    how->filter_step = (sevenzip_step){.method = known->id};
    if (known->id == SEVENZIP_DELTA && options != NULL) {
        how->filter_step.properties[how->filter_step.properties_size++] = (uint8_t)(options[0] - 1);
        return true;
    }
    for (size_t i = 0; options != NULL && i < option_count(own->options); i++) {
        if (options[i] != own->options[i]->default_value)
            return false;
    }
    return true;
}

/* A quarter less time than xz's own default takes. Moving similar files together wins back much of
 * the size. */
static void tune_default(method *how)
{
    enum { LEVEL = 5, DICTIONARY = 4 << 20 };
    if (how->codec->min_level <= LEVEL && LEVEL <= how->codec->max_level)
        how->level = LEVEL;
    for (size_t i = 0; i < codec_option_count(how->codec); i++) {
        const pleat_option *option = how->codec->options[i];
        if (strcmp(option->name, "dictionary") == 0 && how->options[i] == option->default_value &&
            option->min <= DICTIONARY && DICTIONARY <= option->max)
            how->options[i] = DICTIONARY;
    }
}

/* An even number of equal blocks, so that no core is left with a whole one at the end. They get
 * some slack, since they end between files. */
static size_t lzma2_block_size(const method *how, uint64_t total_size)
{
    enum { SLACK_DIVISOR = 32 };
    const size_t most =
        min_size(LZMA2_BLOCK_FACTOR * how->block_size, codec_max_block_size(how->codec));
    if (total_size == SIZE_UNKNOWN || total_size <= most / 2)
        return most;
    const uint64_t pairs = (total_size - 1) / (2 * (uint64_t)most) + 1;
    const uint64_t share = total_size / (2 * pairs);
    return min_size(most, share + share / SLACK_DIVISOR);
}

bool folder_method_of(const method_choice *choice, const pack_settings *settings,
                      folder_method *into, failure *why)
{
    const method *wanted = choice->candidates;
    const chain_parts parts = codec_parts(wanted->codec);
    uint64_t id;
    if (choice->count > 1 || !sevenzip_id_of_codec(parts.codec, &id))
        return fail(
            why, FAILURE_REFUSED,
            "a 7z file takes the methods xz (which is LZMA2), bzip2, deflate and store, not "
            "%s; a .pleat or ZIP file takes any",
            choice->count > 1 ? "best" : parts.codec->name);
    *into = (folder_method){.codec = *wanted};
    into->codec.codec = parts.codec;
    if (id == SEVENZIP_LZMA2 && !choice->is_named && settings->request->level == LEVEL_UNSET)
        tune_default(&into->codec);
    if (id == SEVENZIP_LZMA2 && !wanted->has_block_size)
        into->codec.block_size = lzma2_block_size(&into->codec, settings->total_size);
    if (parts.filter_count > 1 ||
        (parts.filter_count == 1 &&
         !use_filter(into, parts.filters[0], wanted->options + chain_first_option(&parts, 0))))
        return fail(why, FAILURE_REFUSED,
                    "a 7z file takes one filter: x86 with its default options, arm64 or delta");
    /* A filter gains nothing on stored data, and libarchive could not undo most there. */
    if (id == SEVENZIP_COPY)
        into->filter = NULL;
    return true;
}

bool folder_method_sorts_content(const folder_method *how)
{
    uint64_t id;
    return how->filter == NULL && sevenzip_id_of_codec(how->codec.codec, &id) &&
           id == SEVENZIP_LZMA2;
}

void folder_method_add_x86(folder_method *how, registry *codecs)
{
    failure ignored;
    const installed_filter *filter = registry_find_filter(codecs, "x86", &ignored);
    if (filter != NULL && filter->filter->encode != NULL)
        use_filter(how, filter, NULL);
}
