/* Finds the samples of a sound file from its first bytes. The answer only steers the encoder, which
 * loses nothing if it is wrong. So sizes that cannot be true are read in the likeliest way. */
#ifndef PLEAT_FLAC_LAYOUT_H
#define PLEAT_FLAC_LAYOUT_H

#include "plugins/flac/pcm.h"

#define LAYOUT_END_OF_FILE UINT64_MAX

typedef struct sound_layout {
    pcm_format format; /* with no unused bits */
    uint64_t begin;    /* where in the file the first sample is */
    uint64_t end;      /* where the header says that the samples end; the file may end sooner */
} sound_layout;

/* Returns false unless this is a file of PCM samples that FLAC can hold. */
bool layout_find(sound_layout *layout, const uint8_t *head, size_t head_size, uint64_t file_size);

/* The two families of files that layout_find() tries. They leave it to check the format. */
bool layout_of_wave(sound_layout *layout, const uint8_t *head, size_t head_size);
bool layout_of_aiff(sound_layout *layout, const uint8_t *head, size_t head_size);

/* Packs a layout into the note of a pleat_file. */
void layout_to_note(const sound_layout *layout, uint64_t *note);

/* Returns false if the note holds no valid layout. */
bool layout_from_note(sound_layout *layout, const uint64_t *note);

#endif
