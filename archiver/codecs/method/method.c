#include "archiver/codecs/method/method.h"

void method_set_level(method *of, int level)
{
    const pleat_codec *codec = of->codec;
    of->level = level < codec->min_level   ? codec->min_level
                : level > codec->max_level ? codec->max_level
                                           : level;
    of->block_size = codec_block_size(codec, of->level);
}

method method_default(const pleat_codec *codec)
{
    method usual = {.codec = codec, .verifies = !codec_installation(codec)->origin.is_bundled};
    method_set_level(&usual, codec->default_level);
    for (size_t i = 0; i < codec_option_count(codec); i++)
        usual.options[i] = codec->options[i]->default_value;
    return usual;
}

method method_with_filter(filter_setting setting, size_t candidate)
{
    method how = setting.chains[candidate];
    const chain_parts parts = codec_parts(how.codec);
    how.options[chain_first_option(&parts, 0)] = setting.value;
    return how;
}
