/* What a method of pleat's becomes in a 7z folder. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_FOLDER_METHOD_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_FOLDER_METHOD_H

#include "archiver/write/settings.h"
#include "formats/sevenzip/compose.h"

/* In 7z one filter runs across all blocks of a folder, so it is kept apart from the codec. */
typedef struct folder_method {
    method codec;
    const installed_filter *filter; /* or NULL */
    sevenzip_step filter_step;
} folder_method;

/* The ID of the 7z method that this codec's pieces make up, if other programs read it. */
bool sevenzip_id_of_codec(const pleat_codec *codec, uint64_t *id);

/* Refuses a choice that other programs could not read. */
bool folder_method_of(const method_choice *choice, const pack_settings *settings,
                      folder_method *into, failure *why);
/* Whether content of each kind is better kept apart, and programs get a filter unasked. */
bool folder_method_sorts_content(const folder_method *how);
/* Does nothing if the x86 filter is not installed. */
void folder_method_add_x86(folder_method *how, registry *codecs);

#endif
