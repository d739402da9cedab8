#include "archiver/codecs/registry/plugin_file.h"

#include "archiver/codecs/codec.h"
#include "archiver/pipeline/crash.h"
#include "formats/zip/header.h"

#include <dlfcn.h>
#include <errno.h>

/* The size of each struct in the first header that had it, which is the least that a plugin has. */
#define SIZE_THROUGH(type, last_field) (offsetof(type, last_field) + sizeof(void *))
#define FILTER_SIZE_MIN (offsetof(pleat_filter, is_resumable) + sizeof(uint32_t))

enum { LAST_STANDARD_ID = 0xFF };

static bool is_name(const char *text)
{
    return text != NULL && text[0] != '\0' && strlen(text) <= CODEC_NAME_MAX &&
           text[strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789-_")] == '\0';
}

static const char bad_name[] = "the name must be 1 to 32 of a-z, 0-9, '-' and '_'";

static const char *fault_in_identity(const pleat_codec *codec)
{
    if (!is_name(codec->name))
        return bad_name;
    if (strcmp(codec->name, "best") == 0 || strcmp(codec->name, "best-portable") == 0 ||
        strcmp(codec->name, store_codec.name) == 0)
        return "that name is reserved";
    if (codec->summary == NULL)
        return "it has no summary";
    if (codec->id == METHOD_STORE || codec->id == METHOD_AES || codec->id == METHOD_CHAIN)
        return "that ID is reserved";
    if (codec->id > LAST_STANDARD_ID && !method_is_private(codec->id))
        return "a private ID needs a high byte in 0xC4-0xFF and a low byte in 0xD0-0xEF";
    return NULL;
}

static const char *fault_in_functions(const pleat_codec *codec)
{
    const pleat_block_codec *block = codec->block;
    const pleat_stream_codec *stream = codec->stream;
    if (codec_uses_blocks(codec) && block == NULL)
        return "a private ID needs a block codec";
    if (!codec_uses_blocks(codec) && stream == NULL)
        return "a standard ID needs a stream codec; a block codec takes an ID such as 0xC4D0";
    if (block != NULL && block->size < SIZE_THROUGH(pleat_block_codec, decode))
        return "its pleat_block_codec does not begin with its size";
    if (stream != NULL && stream->size < SIZE_THROUGH(pleat_stream_codec, join))
        return "its pleat_stream_codec does not begin with its size";
    if ((block != NULL && block->decode == NULL) || (stream != NULL && stream->decode == NULL))
        return "it has no decode function";
    return NULL;
}

static const char *fault_in_sizes(const pleat_codec *codec)
{
    const bool has_levels = codec->min_level != 0 || codec->max_level != 0;
    if (codec->default_level < codec->min_level || codec->default_level > codec->max_level ||
        (has_levels && codec->min_level < 1) || codec->max_level > CODEC_MAX_LEVEL)
        return "levels must be all 0, or 1 <= min_level <= default_level <= max_level <= 99";
    if (!codec_uses_blocks(codec) && !codec_can_encode(codec))
        return NULL;
    for (int level = codec->min_level; level <= codec->max_level; level++) {
        if (codec_block_size(codec, level) < BLOCK_SIZE_MIN)
            return "a block size must be at least 4096";
    }
    if (codec->max_block_size != 0 && codec->max_block_size < codec->block_size)
        return "max_block_size is less than block_size";
    return codec_max_block_size(codec) > BLOCK_SIZE_MAX ? "a block size must be at most 1 GiB"
                                                        : NULL;
}

static const char *fault_in_option(const pleat_option *option)
{
    if (option->size < SIZE_THROUGH(pleat_option, choices))
        return "an option does not begin with its size";
    if (!is_name(option->name) || strcmp(option->name, "block") == 0 || option->help == NULL)
        return "an option needs help, and a name of a-z, 0-9, '-' and '_' other than \"block\"";
    if (option->default_value < option->min || option->default_value > option->max)
        return "an option's default is outside its range";
    int64_t choices = 0;
    while (option->choices != NULL && option->choices[choices] != NULL)
        choices++;
    if (option->choices != NULL && (option->min != 0 || option->max != choices - 1))
        return "an option with choices must range from 0 to the last of them";
    return NULL;
}

static const char *fault_in_option_list(const pleat_option *const *options)
{
    const size_t count = option_count(options);
    if (count > CODEC_MAX_OPTIONS)
        return "it has more than 16 options";
    for (size_t i = 0; i < count; i++) {
        const char *fault = fault_in_option(options[i]);
        for (size_t earlier = 0; fault == NULL && earlier < i; earlier++) {
            if (strcmp(options[earlier]->name, options[i]->name) == 0)
                fault = "two options have the same name";
        }
        if (fault != NULL)
            return fault;
    }
    return NULL;
}

static const char *fault_in_recogniser(const pleat_recogniser *recogniser, bool can_encode)
{
    if (recogniser == NULL)
        return NULL;
    if (recogniser->size < SIZE_THROUGH(pleat_recogniser, recognise))
        return "its pleat_recogniser does not begin with its size";
    if (recogniser->recognise == NULL)
        return "its recogniser has no recognise function";
    return can_encode ? NULL : "a recogniser needs a filter or a block codec that can encode";
}

static bool check_codec(const pleat_codec *codec, failure *why)
{
    if (codec->size < SIZE_THROUGH(pleat_codec, other_readers))
        return fail(why, FAILURE_UNSUPPORTED, "a pleat_codec does not begin with its size");
    const char *fault = fault_in_identity(codec);
    fault = fault != NULL ? fault : fault_in_functions(codec);
    fault = fault != NULL ? fault : fault_in_sizes(codec);
    fault = fault != NULL ? fault : fault_in_option_list(codec->options);
    if (fault == NULL)
        fault = fault_in_recogniser(codec_recogniser(codec),
                                    codec_uses_blocks(codec) && codec_can_encode(codec));
    return fault == NULL || fail(why, FAILURE_UNSUPPORTED, "codec '%.40s' (ID 0x%X): %s",
                                 codec->name != NULL ? codec->name : "", codec->id, fault);
}

static bool check_codecs(const pleat_codec *const *codecs, failure *why)
{
    for (size_t i = 0; codecs[i] != NULL; i++) {
        if (!check_codec(codecs[i], why))
            return false;
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (strcmp(codecs[earlier]->name, codecs[i]->name) == 0)
                return fail(why, FAILURE_UNSUPPORTED, "duplicate name '%s'", codecs[i]->name);
        }
    }
    return true;
}

static const char *fault_in_filter(const pleat_filter *filter)
{
    if (!is_name(filter->name))
        return bad_name;
    if (filter->summary == NULL)
        return "it has no summary";
    if (filter->decode == NULL)
        return "it has no decode function";
    const char *fault = fault_in_option_list(filter->options);
    return fault != NULL ? fault
                         : fault_in_recogniser(filter_recogniser(filter), filter->encode != NULL);
}

static bool check_filters(const pleat_filter *const *filters, failure *why)
{
    for (size_t i = 0; filters[i] != NULL; i++) {
        if (filters[i]->size < FILTER_SIZE_MIN)
            return fail(why, FAILURE_UNSUPPORTED, "a pleat_filter does not begin with its size");
        const char *fault = fault_in_filter(filters[i]);
        if (fault != NULL)
            return fail(why, FAILURE_UNSUPPORTED, "filter '%.40s': %s",
                        filters[i]->name != NULL ? filters[i]->name : "", fault);
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (strcmp(filters[earlier]->name, filters[i]->name) == 0)
                return fail(why, FAILURE_UNSUPPORTED, "duplicate name '%s'", filters[i]->name);
        }
    }
    return true;
}

static const char *fault_in_unwrapper(const pleat_unwrapper *unwrapper)
{
    if (!is_name(unwrapper->name))
        return bad_name;
    if (unwrapper->summary == NULL)
        return "it has no summary";
    if (unwrapper->recogniser == NULL || unwrapper->cut == NULL || unwrapper->unwrap == NULL ||
        unwrapper->rebuild == NULL)
        return "it needs a recogniser, and the functions cut, unwrap and rebuild";
    return fault_in_recogniser(unwrapper->recogniser, true);
}

static bool check_unwrappers(const pleat_unwrapper *const *unwrappers, failure *why)
{
    for (size_t i = 0; unwrappers[i] != NULL; i++) {
        if (unwrappers[i]->size < SIZE_THROUGH(pleat_unwrapper, rebuild))
            return fail(why, FAILURE_UNSUPPORTED, "a pleat_unwrapper does not begin with its size");
        const char *fault = fault_in_unwrapper(unwrappers[i]);
        for (size_t earlier = 0; fault == NULL && earlier < i; earlier++) {
            if (strcmp(unwrappers[earlier]->name, unwrappers[i]->name) == 0)
                fault = "an earlier one has its name";
        }
        if (fault != NULL)
            return fail(why, FAILURE_UNSUPPORTED, "unwrapper '%.40s': %s",
                        unwrappers[i]->name != NULL ? unwrappers[i]->name : "", fault);
    }
    return true;
}

static bool check_plugin(plugin_file *plugin, failure *why)
{
    static const pleat_codec *const no_codecs[] = {NULL};
    static const pleat_filter *const no_filters[] = {NULL};
    static const pleat_unwrapper *const no_unwrappers[] = {NULL};
    const pleat_plugin *exported = dlsym(plugin->handle, "pleat_plugin_v1");
    if (exported == NULL)
        return fail(why, FAILURE_UNSUPPORTED,
                    "missing symbol pleat_plugin_v1: not a plugin, or one for another ABI version");
    if (exported->abi_version != PLEAT_ABI_VERSION)
        return fail(why, FAILURE_UNSUPPORTED, "wrong ABI version %u: this pleat has version %d",
                    exported->abi_version, PLEAT_ABI_VERSION);
    if (exported->size < SIZE_THROUGH(pleat_plugin, codecs))
        return fail(why, FAILURE_UNSUPPORTED, "pleat_plugin_v1 does not begin with its size");
    const bool has_filters =
        exported->size >= SIZE_THROUGH(pleat_plugin, filters) && exported->filters != NULL;
    const bool has_unwrappers =
        exported->size >= SIZE_THROUGH(pleat_plugin, unwrappers) && exported->unwrappers != NULL;
    plugin->unwrappers = has_unwrappers ? exported->unwrappers : no_unwrappers;
    plugin->codecs = exported->codecs != NULL ? exported->codecs : no_codecs;
    plugin->filters = has_filters ? exported->filters : no_filters;
    if (plugin->codecs[0] == NULL && plugin->filters[0] == NULL && plugin->unwrappers[0] == NULL)
        return fail(why, FAILURE_UNSUPPORTED, "it lists no codec and no filter, nor an unwrapper");
    return check_codecs(plugin->codecs, why) && check_filters(plugin->filters, why) &&
           check_unwrappers(plugin->unwrappers, why);
}

static bool load(plugin_file *plugin, const char *path, failure *why)
{
    errno = 0;
    *plugin = (plugin_file){.handle = dlopen(path, RTLD_NOW | RTLD_LOCAL), .path = path};
    if (plugin->handle == NULL) {
        const char *reason = errno != ENOMEM ? dlerror() : NULL;
        const size_t length = strlen(path);
        if (reason == NULL)
            return fail_memory(why);
        if (strncmp(reason, path, length) == 0 && reason[length] == ':')
            reason += length + 2;
        return fail(why, FAILURE_UNSUPPORTED, "%s", reason);
    }
    if (check_plugin(plugin, why))
        return true;
    plugin_file_close(plugin);
    return false;
}

bool plugin_file_open(plugin_file *plugin, const char *path, failure *why)
{
    const crash_site caller = crash_site_set((crash_site){.file = path});
    const bool ok = load(plugin, path, why);
    crash_site_set(caller);
    return ok;
}

void plugin_file_close(plugin_file *plugin)
{
    const crash_site caller = crash_site_set((crash_site){.file = plugin->path});
    if (plugin->handle != NULL)
        dlclose(plugin->handle);
    crash_site_set(caller);
    *plugin = (plugin_file){0};
}
