/* What a format with an index tells the engine: where each entry's content lies, and how to decode
 * one unit of it.
 *
 * A unit is a run of bytes that can be decoded without any other: a ZIP entry or one of its pieces,
 * a solid block, a 7z folder. A content is a list of extents of units, without any holes, and many
 * entries may share one. A unit may also be rebuilt from a content, its input. A container builds
 * the map on one thread; then any may use it.
 *
 * Several lists of entries can share contents. Each list is then a map of its own with only
 * entries, whose numbers of contents are those of one common map: see version_mapper.h. */
#ifndef PLEAT_ARCHIVER_READ_INDEXED_CONTENT_MAP_H
#define PLEAT_ARCHIVER_READ_INDEXED_CONTENT_MAP_H

#include "archiver/read/checksums.h"
#include "archiver/read/settings.h"
#include "formats/base/array.h"
#include "formats/base/volumes.h"

typedef enum unit_kind {
    UNIT_WHOLE, /* it is decoded and checked at once, in memory */
    /* It may have any size, and can be decoded only from its start on. A content that lies in it
     * has no other extent, and such contents follow each other in the order of their entries.
     * unpack_indexed() takes a map in which all units, or none, are of this kind. */
    UNIT_SEQUENTIAL,
    UNIT_STORED /* it lies in the file as it is */
} unit_kind;

typedef struct content_unit {
    unit_kind kind;
    uint64_t size;      /* 0 if no entry needs it */
    uint64_t place;     /* the offset of a stored unit; else it is for the container's decoder */
    const void *detail; /* for the container's decoder */
    size_t input;       /* of a whole unit that is rebuilt: the content; else EMPTY_CONTENT */
} content_unit;

typedef struct unit_extent {
    size_t unit;
    uint64_t offset; /* in the unit */
    uint64_t size;
    uint64_t start; /* in the content */
} unit_extent;

/* What has to be read before a byte of a content is known to be right. */
typedef enum content_check {
    CHECK_UNITS,   /* only its own unit, since each unit is checked as it is decoded */
    CHECK_CONTENT, /* all of the content */
    CHECK_TO_END   /* all of its one unit, whose only check is at the end */
} content_check;

typedef enum password_use {
    PASSWORD_UNUSED,
    PASSWORD_TESTED,  /* the decoder tells a wrong password from damage */
    PASSWORD_UNTESTED /* a wrong password looks just like damage */
} password_use;

typedef struct mapped_content {
    size_t first_extent;
    size_t extent_count;
    uint64_t size;
    checksums sums;
    content_check check;
    password_use password;
    bool is_rebuilt; /* it may lie in units that have an input */
    /* Another content with the same bytes, for where this one rests on a hint that proves wrong. */
    size_t fallback;
} mapped_content;

/* The number of the content that every map has first. As a fallback it means none. */
enum { EMPTY_CONTENT = 0 };

typedef struct mapped_entry {
    const entry *entry;
    size_t content;
    size_t origin;       /* the number of the earlier entry that is the same file; else its own */
    const failure *loss; /* why its content cannot be had; or NULL */
    uint64_t
        older_version; /* 0, or for a file that is only checked, the last version that had it */
} mapped_entry;

/* One thread at a time may use a decoder. A container leaves out the calls for the kinds of unit
 * that it does not have. */
typedef struct unit_decoder unit_decoder;
struct unit_decoder {
    /* For UNIT_WHOLE. `raw` comes empty, and gets exactly the unit's size. */
    bool (*decode)(unit_decoder *self, const content_unit *unit, buffer *raw, failure *why);
    /* The same for one that has an input. */
    bool (*rebuild)(unit_decoder *self, const content_unit *unit, span made_of, buffer *raw,
                    failure *why);
    /* For UNIT_SEQUENTIAL: the unit's bytes, or NULL. Only one is open at a time. */
    source *(*open)(unit_decoder *self, const content_unit *unit, failure *why);
    /* Once all bytes are read: checks what can be checked only at the end. */
    bool (*finish)(unit_decoder *self, failure *why);
    void (*close)(unit_decoder *self);
    void (*free)(unit_decoder *self);
};

typedef struct content_map {
    ARRAY(mapped_entry) entries; /* in the archive's order */
    ARRAY(mapped_content) contents;
    ARRAY(unit_extent) extents;
    ARRAY(content_unit) units; /* in the order in which a reader of all is likely to go */
    arena pool;
    volumes *file;
    const unpack_settings *settings;
    /* The container sets the rest. Stored units need neither call. */
    void *archive;
    bool is_secret; /* decoded bytes may reach a disk only encrypted */
    unit_decoder *(*start_decoder)(const struct content_map *map, failure *why);
    /* About how much memory a decoder takes for the unit, apart from its output. */
    uint64_t (*decoder_memory)(const struct content_map *map, const content_unit *unit);
} content_map;

/* Free the map whatever the result; a zeroed one may be freed too. */
bool map_start(content_map *map, volumes *file, const unpack_settings *settings, failure *why);
void map_free(content_map *map);

/* Adds an entry with the empty content. `described` must last as long as the map. */
bool map_add_entry(content_map *map, const entry *described, failure *why);
/* Adds a content without extents. */
bool map_begin_content(content_map *map, mapped_content added, failure *why);
/* Does that, and makes it the content of the newest entry. */
bool map_add_content(content_map *map, mapped_content added, failure *why);
/* Lengthens the newest content. */
bool map_add_extent(content_map *map, size_t unit, uint64_t offset, uint64_t size, failure *why);
/* Adds a unit, and lengthens the newest content by all of it. */
bool map_add_own_unit(content_map *map, content_unit unit, failure *why);
/* Marks the newest entry as unreadable, for the reason that `why` comes in with. Fails only for a
 * reason that ends the whole run. */
bool map_note_loss(content_map *map, failure *why);

static inline size_t end_of_extents(const mapped_content *content)
{
    return content->first_extent + content->extent_count;
}

/* The input of the unit with this number, which is empty unless the unit is rebuilt. */
static inline const mapped_content *input_of(const content_map *map, size_t unit)
{
    return &map->contents.items[map->units.items[unit].input];
}

/* Lengthens an array that is numbered as one of a map's, from `count` items to `wanted`, with
 * zeros. `items` is the address of its pointer, which may be NULL, and is kept after a failure. */
bool map_grow_companion(void *items, size_t count, size_t wanted, size_t item_size, failure *why);
/* The number of the content's extent with the byte at `position`; else 1 + that of its last. */
size_t map_find_extent(const content_map *map, const mapped_content *content, uint64_t position);
/* Rewords damage where it may just as well be a wrong password. Returns false. */
bool blame_password(password_use use, failure *why);

#endif
