#include "archiver/cli/command.h"
#include "archiver/operations/file_filter.h"
#include "archiver/write/stream_packer.h"

#include <strings.h>
#include <unistd.h>

typedef struct compressor {
    file_filter filter;
    const stream_format *format;
    const method *how;
} compressor;

static bool name_output(file_filter *base, const char *path, char new_path[PATH_MAX], failure *why)
{
    const char *suffix = ((compressor *)base)->format->suffix;
    const char *dot = strrchr(path, '.');
    if (dot != NULL && strcasecmp(dot, suffix) == 0 && !has_option(base->work->given, OPTION_FORCE))
        return fail(why, FAILURE_REFUSED, "it ends in %s already; -f compresses it again", dot);
    return snprintf(new_path, PATH_MAX, "%s%s", path, suffix) < PATH_MAX ||
           fail(why, FAILURE_REFUSED, "the name is too long");
}

static bool compress(file_filter *base, input *from, sink *to, failure *why)
{
    const compressor *self = (compressor *)base;
    stream_packer *pack =
        stream_packer_start(self->format, self->how, base->work->allowed, to, base->work->log, why);
    const bool ok = pack != NULL && input_pour(from, stream_packer_sink(pack), why) &&
                    stream_packer_finish(pack, why);
    stream_packer_free(pack);
    return ok;
}

static bool choose_format(compressor *self, const method_choice *choice, failure *why)
{
    self->how = choice->candidates;
    self->format = choice->count == 1 ? stream_format_for_codec(self->how->codec->name) : NULL;
    return self->format != NULL ||
           fail(why, FAILURE_REFUSED,
                "compress takes the methods deflate (.gz), bzip2 (.bz2), lzw (.Z), xz and zstd; "
                "the others need an archive");
}

static exit_status run(session *work)
{
    compressor self = {
        .filter = {work, name_output, compress, STDOUT_FILENO,
                   "will not write compressed data to a terminal; name a file, or redirect it"}};
    const method_request request = session_method_request(work);
    method_plan methods = {0};
    failure why;
    const bool ok = session_prepare_work(work, &why) &&
                    method_plan_build(&methods, &work->codecs, &request, &why) &&
                    choose_format(&self, methods.choices, &why);
    const exit_status status =
        ok ? filter_each_file(&self.filter) : terminal_fatal(&work->terminal, &why);
    method_plan_free(&methods);
    return status;
}

const command compress_command = {
    .name = "compress",
    .operands = "[FILE...]",
    .max_operands = MANY_OPERANDS,
    .summary = "Compress files, or a pipe, as .gz, .bz2, .Z, .xz or .zst",
    .examples = "  pleat compress dump.sql -m zstd       (keeps it, and writes dump.sql.zst)\n"
                "  tar cf - project | pleat compress > project.tar.gz\n"
                "  pleat compress -m lzw -o bits=12 < notes > notes.Z\n",
    .main_options = {OPTION_METHOD, OPTION_LEVEL, OPTION_CODEC_OPTION, OPTION_FORCE, OPTION_VERIFY},
    .run = run,
};
