#include "plugins/flac/layout.h"

enum { NOTE_BEGIN, NOTE_END, NOTE_CHANNELS, NOTE_WIDTH, NOTE_IS_BIG_ENDIAN, NOTE_IS_UNSIGNED };

static bool is_valid(const sound_layout *layout)
{
    return pcm_is_valid(&layout->format) && layout->begin <= layout->end;
}

bool layout_find(sound_layout *layout, const uint8_t *head, size_t head_size, uint64_t file_size)
{
    *layout = (sound_layout){0};
    return (layout_of_wave(layout, head, head_size) || layout_of_aiff(layout, head, head_size)) &&
           is_valid(layout) && layout->begin + pcm_stride(&layout->format) <= file_size;
}

void layout_to_note(const sound_layout *layout, uint64_t *note)
{
    note[NOTE_BEGIN] = layout->begin;
    note[NOTE_END] = layout->end;
    note[NOTE_CHANNELS] = layout->format.channels;
    note[NOTE_WIDTH] = layout->format.width;
    note[NOTE_IS_BIG_ENDIAN] = layout->format.is_big_endian;
    note[NOTE_IS_UNSIGNED] = layout->format.is_unsigned;
}

bool layout_from_note(sound_layout *layout, const uint64_t *note)
{
    layout->begin = note[NOTE_BEGIN];
    layout->end = note[NOTE_END];
    layout->format = (pcm_format){
        .channels = (unsigned)note[NOTE_CHANNELS],
        .width = (unsigned)note[NOTE_WIDTH],
        .is_big_endian = note[NOTE_IS_BIG_ENDIAN] != 0,
        .is_unsigned = note[NOTE_IS_UNSIGNED] != 0,
    };
    return is_valid(layout);
}
