#include "archiver/fs/scratch_file.h"

#include "archiver/fs/staged_file.h"

#include <fcntl.h>
#include <sodium/utils.h>
#include <stdlib.h>
#include <unistd.h>

enum { CHACHA20_BLOCK = 64, STEP = 256 << 10 };

static const char *folder_path(void)
{
    const char *path = getenv("TMPDIR");
    return path != NULL && *path != '\0' ? path : "/tmp";
}

/* For a call that has just failed, and set errno. */
static bool blame_tmpdir(failure *why)
{
    failure_set_errno(why, "cannot write a temporary file in %s (TMPDIR chooses another folder)",
                      folder_path());
    why->kind = FAILURE_SCRATCH;
    return false;
}

static bool create(scratch_file *file, failure *why)
{
    const int folder = open(folder_path(), O_PATH | O_DIRECTORY | O_CLOEXEC);
    staged_file named = {0};
    file->is_open =
        (folder >= 0 && staged_file_create(&named, folder, 0600, why)) || blame_tmpdir(why);
    if (file->is_open) {
        file->fd = named.fd;
        named.fd = -1;
        staged_file_discard(&named);
    }
    if (folder >= 0)
        close(folder);
    return file->is_open;
}

/* Encrypts or decrypts the bytes that lie at `offset`, in place. No two files share a key, so the
 * nonce can be fixed. */
static void apply_keystream(const scratch_file *file, uint64_t offset, uint8_t *bytes, size_t size)
{
    static const uint8_t nonce[crypto_stream_chacha20_NONCEBYTES];
    const size_t skipped = offset % CHACHA20_BLOCK;
    const size_t head = skipped > 0 ? min_size(CHACHA20_BLOCK - skipped, size) : 0;
    uint64_t counter = offset / CHACHA20_BLOCK;
    if (head > 0) {
        uint8_t block[CHACHA20_BLOCK] = {0};
        memcpy(block + skipped, bytes, head);
        crypto_stream_chacha20_xor_ic(block, block, sizeof block, nonce, counter++, file->key);
        memcpy(bytes, block + skipped, head);
    }
    crypto_stream_chacha20_xor_ic(bytes + head, bytes + head, size - head, nonce, counter,
                                  file->key);
}

static bool write_encrypted(scratch_file *file, uint64_t offset, span bytes, failure *why)
{
    buffer *text = &file->ciphertext;
    if (file->size == 0)
        crypto_stream_chacha20_keygen(file->key);
    for (size_t done = 0; done < bytes.size; done += STEP) {
        text->size = 0;
        if (!buffer_append(text, bytes.data + done, min_size(STEP, bytes.size - done), why))
            return false;
        apply_keystream(file, offset + done, text->data, text->size);
        if (!write_all(file->fd, text->data, text->size, why))
            return blame_tmpdir(why);
    }
    return true;
}

static bool write_at(storage *base, uint64_t offset, span bytes, failure *why)
{
    scratch_file *file = (scratch_file *)base;
    if (bytes.size == 0)
        return true;
    const bool ok = (file->is_open || create(file, why)) &&
                    (lseek(file->fd, (off_t)offset, SEEK_SET) >= 0 || blame_tmpdir(why)) &&
                    (file->content == SCRATCH_SECRET
                         ? write_encrypted(file, offset, bytes, why)
                         : write_all(file->fd, bytes.data, bytes.size, why) || blame_tmpdir(why));
    if (ok)
        file->size = max_u64(file->size, offset + bytes.size);
    return ok;
}

static bool read_at(source *base, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                    failure *why)
{
    const scratch_file *file = (const scratch_file *)base;
    volumes stored = scratch_volumes(file);
    if (!stored.source.read(&stored.source, offset, to, size, got, why)) {
        failure_prefix(why, "a temporary file in TMPDIR");
        return false;
    }
    if (file->content == SCRATCH_SECRET)
        apply_keystream(file, offset, to, *got);
    return true;
}

static bool truncate_to(storage *base, uint64_t size, failure *why)
{
    scratch_file *file = (scratch_file *)base;
    file->size = size;
    return !file->is_open || ftruncate(file->fd, (off_t)size) == 0 || blame_tmpdir(why);
}

bool scratch_append(scratch_file *file, span bytes, failure *why)
{
    return write_at(&file->storage, file->size, bytes, why);
}

static bool append(sink *base, const uint8_t *data, size_t size, failure *why)
{
    return scratch_append((scratch_file *)((char *)base - offsetof(scratch_file, sink)),
                          (span){data, size}, why);
}

scratch_file scratch_start(scratch_content content)
{
    return (scratch_file){
        .storage = {{read_at}, write_at, truncate_to}, .sink = {append}, .content = content};
}

void scratch_close(scratch_file *file)
{
    if (file->is_open)
        close(file->fd);
    file->is_open = false;
    file->size = 0;
    sodium_memzero(file->key, sizeof file->key);
    buffer_free(&file->ciphertext);
}

bool scratch_pour(scratch_file *file, uint64_t offset, uint64_t size, sink *to, failure *why)
{
    buffer window = {0};
    bool ok = buffer_reserve(&window, min_size(STEP, size), why);
    for (uint64_t done = 0; ok && done < size; done += STEP) {
        const size_t step = min_size(STEP, size - done);
        ok = source_read(&file->storage.source, offset + done, window.data, step, why) &&
             to->write(to, window.data, step, why);
    }
    buffer_free(&window);
    return ok;
}

void scratch_release(scratch_file *file, uint64_t offset, uint64_t size)
{
    fallocate(file->fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, (off_t)offset, (off_t)size);
}

volumes scratch_volumes(const scratch_file *file)
{
    const uint64_t size = file->size;
    return volumes_of(size > 0 ? file->fd : -1, 0, size);
}
