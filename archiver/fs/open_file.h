/* Opens a file that the user did not name, where anything might stand by now. */
#ifndef PLEAT_ARCHIVER_FS_OPEN_FILE_H
#define PLEAT_ARCHIVER_FS_OPEN_FILE_H

/* For reading, with `flags` added; returns -1 and sets errno as open() does. It never blocks on a
 * FIFO that has taken the file's place, but does wait while another program gives up a lease. */
int open_found_file(int base, const char *path, int flags);

#endif
