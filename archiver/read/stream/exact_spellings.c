#include "archiver/read/stream/exact_spellings.h"

/* Whatever stops this reading, the first one will meet and report. */
static void preview_all(selection *chosen, const archive_input *first, entry_stream_opener *open)
{
    archive_input again;
    failure ignored;
    entry_stream *entries =
        archive_input_reopen(&again, first, &ignored) ? open(&again, &ignored) : NULL;
    if (entries != NULL) {
        for (const entry *each; entries->next(entries, &each, &ignored) && each != NULL;)
            selection_preview_spelling(chosen, each);
        entries->close(entries);
    }
    archive_input_close(&again);
}

void look_for_exact_spellings(selection *chosen, const entry *next, const archive_input *first,
                              entry_stream_opener *open)
{
    selection_preview_spelling(chosen, next);
    if (chosen->has_sought_spellings || !selection_matches_twin(chosen, next))
        return;
    chosen->has_sought_spellings = true;
    preview_all(chosen, first, open);
}
