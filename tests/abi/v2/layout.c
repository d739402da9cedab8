/* Prints the place and size of each field that the second SDK added, and the value of each
 * constant. Built against any later header, it must print the same. */
#include <pleat_codec.h>

#include <stdio.h>

#define FIELD(type, name)                                                                          \
    printf(#type "." #name " %zu %zu\n", offsetof(type, name), sizeof((type *)NULL)->name)
#define VALUE(name) printf(#name " %llu\n", (unsigned long long)(name))

// NOLINTBEGIN(bugprone-sizeof-expression)
int main(void)
{
    FIELD(pleat_piece_task, size);
    FIELD(pleat_piece_task, status);
    FIELD(pleat_piece_task, piece);
    FIELD(pleat_piece_task, coded);
    FIELD(pleat_piece_task, available);
    FIELD(pleat_piece_task, raw);
    FIELD(pleat_part, size);
    FIELD(pleat_part, first_bit);
    FIELD(pleat_part, context);
    FIELD(pleat_part, bits);
    FIELD(pleat_part, raw_size);
    FIELD(pleat_part, workspace_size);
    FIELD(pleat_part, raw);
    FIELD(pleat_part, note);
    FIELD(pleat_io, fetch_part);
    FIELD(pleat_stream_codec, measure_part);
    FIELD(pleat_stream_codec, decode_part);
    FIELD(pleat_stream_codec, decode_pieces);
    FIELD(pleat_cursor, size);
    FIELD(pleat_cursor, unfinished);
    FIELD(pleat_cursor, position);
    FIELD(pleat_cursor, state);
    FIELD(pleat_filter, size);
    FIELD(pleat_filter, id);
    FIELD(pleat_filter, name);
    FIELD(pleat_filter, summary);
    FIELD(pleat_filter, encode);
    FIELD(pleat_filter, decode);
    FIELD(pleat_filter, options);
    FIELD(pleat_filter, workspace_size);
    FIELD(pleat_filter, is_resumable);
    FIELD(pleat_plugin, filters);
    VALUE(PLEAT_UNCHECKED);
    VALUE(PLEAT_CPU_NEON);
    VALUE(PLEAT_CPU_ARM_CRC32);
    VALUE(PLEAT_CPU_AVX512);
    VALUE(PLEAT_PART_WINDOW);
    VALUE(PLEAT_MAX_UNFINISHED);
    return 0;
}
// NOLINTEND(bugprone-sizeof-expression)
