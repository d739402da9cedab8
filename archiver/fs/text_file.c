#include "archiver/fs/text_file.h"

#include "formats/base/input.h"
#include "formats/base/utf8.h"

#include <fcntl.h>
#include <unistd.h>

#define UTF8_MARK "\xEF\xBB\xBF"

enum { READ_STEP = 64 << 10, UTF8_MARK_SIZE = 3 };

bool read_to_end(int fd, buffer *bytes, failure *why)
{
    pipe_source file = pipe_source_of(fd);
    for (size_t got = 1; got > 0; bytes->size += got) {
        if (!buffer_reserve(bytes, READ_STEP, why) ||
            !file.source.read(&file.source, 0, bytes->data + bytes->size, READ_STEP, &got, why))
            return false;
    }
    return buffer_append_text(bytes, "", 0, why);
}

/* The encoding that a byte-order mark announces, or NULL for UTF-8 and for text without a mark. */
static const char *wide_encoding(span bytes)
{
    if (bytes.size >= 4 && get32(bytes.data) == 0x0000FEFF)
        return "UTF-32LE";
    if (bytes.size >= 4 && get32(bytes.data) == 0xFFFE0000)
        return "UTF-32BE";
    if (bytes.size >= 2 && (get16(bytes.data) == 0xFEFF || get16(bytes.data) == 0xFFFE))
        return bytes.data[0] == 0xFF ? "UTF-16LE" : "UTF-16BE";
    return NULL;
}

static bool decode(buffer *text, bool has_nuls, failure *why)
{
    const char *encoding = wide_encoding(span_of_buffer(text));
    if (encoding != NULL) {
        buffer wide = *text;
        *text = (buffer){0};
        const bool ok =
            text_recode(encoding, "UTF-8", (const char *)wide.data, wide.size, text, why);
        explicit_bzero(wide.data, wide.size); /* it may be a password or a key */
        buffer_free(&wide);
        if (!ok)
            return false;
    }
    if (strncmp((const char *)text->data, UTF8_MARK, UTF8_MARK_SIZE) == 0) {
        text->size -= UTF8_MARK_SIZE;
        memmove(text->data, text->data + UTF8_MARK_SIZE, text->size + 1);
    }
    return has_nuls || strlen((const char *)text->data) == text->size ||
           fail_with_remedy(why, FAILURE_REFUSED, REMEDY_NULL_SEPARATED,
                            "it has NUL bytes, and no byte-order mark that says UTF-16");
}

bool text_file_read(const char *path, bool has_nuls, buffer *text, failure *why)
{
    const int fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    const bool ok = (fd >= 0 || fail_errno(why, "cannot open")) && read_to_end(fd, text, why) &&
                    decode(text, has_nuls, why);
    if (fd >= 0)
        close(fd);
    if (!ok)
        failure_prefix(why, path);
    return ok;
}

bool text_file_read_list(const char *path, bool has_nuls, text_list *list, arena *pool,
                         failure *why)
{
    buffer text = {0};
    bool ok = text_file_read(path, has_nuls, &text, why);
    for (size_t at = 0; ok && at < text.size;) {
        const char *line = (const char *)text.data + at;
        size_t length = has_nuls ? strlen(line) : strcspn(line, "\r\n");
        at += length + 1;
        /* Files that were joined keep their byte-order marks. */
        if (!has_nuls && strncmp(line, UTF8_MARK, UTF8_MARK_SIZE) == 0) {
            line += UTF8_MARK_SIZE;
            length -= UTF8_MARK_SIZE;
        }
        if (length > (has_nuls ? 0 : strspn(line, " \t")))
            ok = text_list_add_copy(list, pool, line, length, why);
    }
    buffer_free(&text);
    return ok;
}
