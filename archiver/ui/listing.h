/* The forms in which entries are listed on standard output, one after the other. */
#ifndef PLEAT_ARCHIVER_LISTING_H
#define PLEAT_ARCHIVER_LISTING_H

#include "archiver/containers/container.h"
#include "archiver/ui/json.h"
#include "archiver/ui/text.h"
#include "archiver/ui/totals.h"

typedef enum listing_form { LIST_TABLE, LIST_VERBOSE, LIST_JSON } listing_form;

/* Which columns stand before the name. */
typedef enum list_width { WIDTH_ALL, WIDTH_TIME, WIDTH_SIZE } list_width;

typedef struct listing {
    listing_form form;
    json_writer *json;
    archive_reader *from;
    /* Whether the plugin is missing for the method that was last looked up; neighbours mostly share
     * one. */
    method_label looked_up;
    uint16_t looked_up_id;
    bool is_missing;
    uint64_t missing_count; /* of entries */
    list_width width;
    entry_total all;
    method_totals methods;
    int64_t cached_time; /* neighbours mostly share one */
    short_text cached_text;
    method_label label; /* of the latest entry */
    uint16_t label_id;
    bool has_numbered_label; /* `label` depends on `label_id` alone */
} listing;

/* LIST_JSON writes the member "entries" to `json`, which the other forms leave alone. */
void listing_begin(listing *list, listing_form form, json_writer *json, archive_reader *from);
void listing_add(listing *list, const entry *described);
void listing_end(listing *list);

#endif
