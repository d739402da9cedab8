#include "archiver/ui/progress.h"

#include "archiver/ui/text.h"
#include "formats/base/buffer.h"

enum { MIN_BAR = 10, MAX_BAR = 50, BAR_FRAME = 3, LONGEST_FIGURES = 57 };

static short_text format_time_left(progress state)
{
    short_text left = {""};
    /* A slow method takes seconds for its first block, and something has to move meanwhile. */
    if (state.done == 0)
        snprintf(left.text, sizeof left.text, "  %.1f s", state.seconds);
    if (state.total <= state.done || state.done == 0)
        return left;
    const double estimate = state.seconds * (double)(state.total - state.done) / (double)state.done;
    const unsigned seconds = estimate < 359999 ? (unsigned)(estimate + 0.99) : 359999;
    if (seconds >= 3600)
        snprintf(left.text, sizeof left.text, "  %uh%02u left", seconds / 3600, seconds / 60 % 60);
    else
        snprintf(left.text, sizeof left.text, "  %u:%02u left", seconds / 60, seconds % 60);
    return left;
}

static void print_bar(FILE *to, double fraction, unsigned width, bool in_colour)
{
    const unsigned filled = (unsigned)(fraction * width);
    fputs(in_colour ? "[\033[32m" : "[", to);
    for (unsigned i = 0; i < filled; i++)
        fputc('#', to);
    fputs(in_colour ? "\033[0m" : "", to);
    for (unsigned i = filled; i < width; i++)
        fputc('-', to);
    fputs("] ", to);
}

void progress_print(FILE *to, progress state, unsigned columns, bool in_colour)
{
    const short_text done = format_size(state.done);
    const short_text speed = format_size((uint64_t)((double)state.done / state.seconds));
    const short_text left = format_time_left(state);
    const double fraction =
        state.total > 0 ? (double)min_u64(state.done, state.total) / (double)state.total : 0;
    const int percent = (int)(100 * fraction);

    char figures[3][200];
    snprintf(figures[0], sizeof figures[0], "%3d%%  %s of %s  %s/s%s", percent, done.text,
             format_size(state.total).text, speed.text, left.text);
    snprintf(figures[1], sizeof figures[1], "%3d%%  %s/s%s", percent, speed.text, left.text);
    snprintf(figures[2], sizeof figures[2], "%3d%%%s", percent, left.text);
    if (state.total == 0)
        snprintf(figures[0], sizeof figures[0], "%s  %s/s%s", done.text, speed.text, left.text);

    /* The choice goes by the longest that each form gets, so the line does not jump about. */
    const size_t form = state.total == 0 || columns > LONGEST_FIGURES ? 0 : columns > 32 ? 1 : 2;
    if (state.total > 0 && columns > LONGEST_FIGURES + BAR_FRAME + MIN_BAR)
        print_bar(to, fraction,
                  (unsigned)min_size(MAX_BAR, columns - 1 - LONGEST_FIGURES - BAR_FRAME),
                  in_colour);
    fprintf(to, "%.*s", (int)columns - 1, figures[form]);
}
