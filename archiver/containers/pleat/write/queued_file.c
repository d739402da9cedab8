#include "archiver/containers/pleat/write/queued_file.h"

#include "archiver/write/update/unchanged.h"

void report_queued_file(report *log, const version_draft *draft, const queued_file *queued,
                        const failure *outcome)
{
    const solid_entry *old = queued->old;
    const solid_entry *row = &draft->rows.items[queued->row];
    const entry described = disk_file_entry(queued->file);
    if (outcome->kind == FAILURE_NONE && old != NULL && old->content == row->content &&
        is_same_description(&old->entry, &row->entry))
        report_event(log, ENTRY_UNCHANGED, &described);
    else
        report_entry(log, &described, outcome);
}
