/* Finds the files that the user's paths stand for: sorted, with clean and unique names. */
#ifndef PLEAT_ARCHIVER_SURVEY_H
#define PLEAT_ARCHIVER_SURVEY_H

#include "archiver/fs/walk.h"

typedef struct survey_rules {
    walk_rules walk;
    /* Optional: for each path as typed, where it is on the disk. */
    const char *const *disk_paths;
    bool takes_special_files; /* FIFOs and devices */
    unsigned threads;
} survey_rules;

typedef struct survey {
    disk_file *files;
    size_t count;
    /* With a stream among the files, both sizes are SIZE_UNKNOWN. */
    uint64_t total_size;
    uint64_t largest_size;
    walk_result storage;
} survey;

/* What is left out goes to the report. Free the survey whatever the result. */
bool survey_run(survey *found, text_list paths, const survey_rules *rules, report *log,
                failure *why);
/* Puts a stream in its place among the files. One of its name that was only found in a folder is
 * left out and reported; any other clash of names fails. */
bool survey_add_stream(survey *found, const disk_file *stream, report *log, failure *why);
/* `place` must be where the file belongs in the order of names. */
bool survey_insert(survey *found, size_t place, const disk_file *file, failure *why);
void survey_free(survey *found);

/* For a socket that was found in a folder. It holds no data, so leaving it out loses nothing. */
void note_skipped_socket(report *log, const disk_file *socket);

/* The file or folder of this name, or NULL. */
const disk_file *survey_find(const survey *found, const char *name);

#endif
