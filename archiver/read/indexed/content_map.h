/* Where each entry's content lies, for a reader that takes bytes in any order.
 *
 * A unit is a run of bytes that can be decoded without any other: a ZIP entry or one of its pieces,
 * a solid block, a 7z folder. An entry's content is a list of extents of units. A container builds
 * the map on one thread, and afterwards any thread may use it. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_CONTENT_MAP_H
#define PLEAT_ARCHIVER_READ_INDEXED_CONTENT_MAP_H

#include "archiver/read/settings.h"
#include "formats/base/input.h"

typedef enum unit_kind {
    UNIT_WHOLE,      /* it is decoded and checked at once, in memory */
    UNIT_SEQUENTIAL, /* it may have any size, and can be decoded only from its start on */
    UNIT_STORED      /* it lies in the file as it is */
} unit_kind;

typedef struct content_unit {
    unit_kind kind;
    uint64_t size;      /* 0 if no entry needs it */
    uint64_t place;     /* the offset of a stored unit; else it is for the container's decoder */
    const void *detail; /* for the container's decoder */
} content_unit;

typedef struct unit_extent {
    uint64_t position; /* in the entry; what no extent covers is a hole */
    uint64_t size;
    uint64_t offset; /* in the unit */
    size_t unit;
} unit_extent;

typedef enum content_check {
    CHECK_UNITS, /* any byte that its units give is right, as far as the format can tell */
    CHECK_ENTRY, /* no byte is known to be right until all are read, and fit the sums */
    CHECK_TO_END /* nor until its one unit has been decoded to the end */
} content_check;

typedef struct mapped_content {
    size_t first_extent;
    size_t extent_count;
    content_check check;
    /* The sums are of the extents, back to back. */
    bool has_crc32;
    uint32_t crc32;
    const uint8_t *digest; /* or NULL */
} mapped_content;

typedef struct mapped_entry {
    const entry *entry;
    size_t origin; /* the number of the entry that it is a hard link to; else its own */
    mapped_content content;
    /* The same bytes by a slower way, for where `content` rests on a hint that proves wrong. */
    const mapped_content *fallback;
    const failure *loss; /* why its content cannot be had; or NULL */
} mapped_entry;

/* One thread at a time may use a decoder. A container leaves out the calls for the kinds of unit
 * that it does not have. */
typedef struct unit_decoder unit_decoder;

struct unit_decoder {
    /* For UNIT_WHOLE. `raw` comes empty, and gets exactly the unit's size. */
    bool (*decode)(unit_decoder *self, const content_unit *unit, buffer *raw, failure *why);
    /* For UNIT_SEQUENTIAL: the unit's bytes, or NULL. Only one is open at a time. */
    source *(*open)(unit_decoder *self, const content_unit *unit, failure *why);
    /* Once all bytes are read: checks what can be checked only at the end. */
    bool (*finish)(unit_decoder *self, failure *why);
    void (*close)(unit_decoder *self);
    void (*free)(unit_decoder *self);
};

typedef struct content_map {
    buffer entries; /* of mapped_entry, in the archive's order */
    buffer extents; /* of unit_extent */
    buffer units;   /* of content_unit, in the order in which a reader of all is likely to go */
    arena pool;
    source *file;
    uint64_t decoder_memory; /* about what one decoder takes */
    const unpack_settings *settings;
    void *archive; /* the container's own reader */
    unit_decoder *(*start_decoder)(const struct content_map *map, failure *why);
} content_map;

static inline size_t map_entry_count(const content_map *map)
{
    return map->entries.size / sizeof(mapped_entry);
}

static inline mapped_entry *map_entry(const content_map *map, size_t number)
{
    return (mapped_entry *)map->entries.data + number;
}

static inline size_t map_unit_count(const content_map *map)
{
    return map->units.size / sizeof(content_unit);
}

static inline content_unit *map_unit(const content_map *map, size_t number)
{
    return (content_unit *)map->units.data + number;
}

static inline const unit_extent *map_extent(const content_map *map, size_t number)
{
    return (const unit_extent *)map->extents.data + number;
}

/* Adds an entry without content, or returns NULL. The result is valid until the next is added, and
 * `described` must last as long as the map. */
mapped_entry *map_add_entry(content_map *map, const entry *described, failure *why);

/* How far the data of the newest entry has been mapped. A zeroed one is at its start. */
typedef struct data_cursor {
    size_t region;
    uint64_t used; /* of that region */
} data_cursor;

/* Maps the next `data.size` bytes of the newest entry's data to a unit, going round any holes. */
bool map_add_data(content_map *map, data_cursor *at, unit_extent data, failure *why);
/* Adds a unit, and maps the next data of the newest entry to all of it. */
bool map_add_own_unit(content_map *map, data_cursor *at, content_unit unit, failure *why);
/* Marks the newest entry as unreadable, for the reason that `why` comes in with. Fails only where
 * memory has run out. */
bool map_note_loss(content_map *map, failure *why);

/* Fetches the password and tries it on a sample, while there is still a terminal to ask on. */
typedef bool password_trial(const content_map *map, const void *sample, failure *why);
bool map_unlock(const content_map *map, password_trial *fits, const void *sample, failure *why);

void map_free(content_map *map);

#endif
