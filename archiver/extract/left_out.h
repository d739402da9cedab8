/* What the archive records of the extracted entries, and the settings do not restore. One line says
 * so at the end. Only the thread that admits entries may call it. A zeroed one is empty. */
#ifndef PLEAT_ARCHIVER_EXTRACT_LEFT_OUT_H
#define PLEAT_ARCHIVER_EXTRACT_LEFT_OUT_H

#include "archiver/extract/restore.h"

typedef struct left_out {
    bool owners;
    bool acls;
    bool attributes;
    bool destination_mode; /* which is wider than that of the entry "." */
    bool setuid_bits;
} left_out;

void left_out_add(left_out *all, restorer *rules, const entry *extracted);
void left_out_report(const left_out *all, const restorer *rules);

#endif
