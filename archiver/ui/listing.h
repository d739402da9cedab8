/* The forms in which entries are listed on standard output. */
#ifndef PLEAT_ARCHIVER_LISTING_H
#define PLEAT_ARCHIVER_LISTING_H

#include "archiver/codecs/registry/registry.h"
#include "archiver/ui/json.h"
#include "archiver/ui/text.h"
#include "formats/base/wire.h"
#include "formats/blocks.h"

typedef enum listing_form { LIST_TABLE, LIST_VERBOSE, LIST_JSON, LIST_DIGESTS } listing_form;

/* Which columns stand before the name. */
typedef enum list_width { WIDTH_ALL, WIDTH_TIME, WIDTH_SIZE } list_width;

enum { LISTED_METHODS = 32 };

/* With room for an unwrapper, and for the marks of encryption and of a missing plugin. */
typedef struct method_label {
    char text[CODEC_NAME_MAX + METHOD_NAME_MAX + sizeof ">*!"];
} method_label;

typedef struct list_total {
    method_label method;
    uint64_t entries;
    uint64_t size;
    uint64_t packed_size;
} list_total;

typedef struct listing {
    listing_form form;
    json_writer *json;
    registry *codecs;
    /* Whether the plugin is missing for the method that was last looked up; neighbours mostly share
     * one. */
    method_label looked_up;
    uint16_t looked_up_id;
    bool is_missing;
    uint64_t missing_count; /* of entries */
    list_width width;
    list_total all;
    list_total methods[LISTED_METHODS];
    int64_t cached_time; /* neighbours mostly share one */
    short_text cached_text;
} listing;

/* LIST_JSON writes the member "entries" to `json`, which the other forms leave alone. `codecs` is
 * NULL for a format whose methods are no plugins. */
void listing_begin(listing *list, listing_form form, json_writer *json, registry *codecs);
void listing_add(listing *list, const entry *described);
void listing_end(listing *list, span comment);

#endif
