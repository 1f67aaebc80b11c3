/* The C library of huff, a Huffman compressor that finds the columns in tables, JSON and logs.
 *
 * A function that can fail returns HUFF_OK or the cause, and huff_last_error() then has the details.
 * `options` may always be NULL, for the defaults. A buffer may be NULL if its size is 0. A source and a
 * destination must not overlap. An encoder, decoder or reader may be used by one thread at a time, and not from
 * within its own callback. Callbacks run on the calling thread, and must return: no exception, no longjmp.
 */

#ifndef HUFF_H
#define HUFF_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors ---- */

/* One of the values below. A later release may add others. */
typedef int huff_status;

enum {
    HUFF_OK = 0,
    HUFF_ERROR_ARGUMENT = 1,         /* A pointer is NULL, or an option is out of range */
    HUFF_ERROR_READ = 2,             /* The read callback has failed */
    HUFF_ERROR_WRITE = 3,            /* The write callback has failed, or the frame is finished */
    HUFF_ERROR_NOT_HUF = 4,          /* The input is in another format */
    HUFF_ERROR_TRUNCATED = 5,        /* The input ends too early */
    HUFF_ERROR_DAMAGED = 6,          /* The input breaks a rule or fails a checksum */
    HUFF_ERROR_UNSUPPORTED = 7,      /* The input is damaged, or needs a newer library */
    HUFF_ERROR_BUFFER_TOO_SMALL = 8, /* The output does not fit */
    HUFF_ERROR_WINDOW = 9,           /* The input needs a larger window than the options allow */
    HUFF_ERROR_BASE = 10,            /* The base is missing, wrong or unreadable */
    HUFF_ERROR_UNVERIFIED = 11,      /* Verification has found a fault in what was coded */
    HUFF_ERROR_INTERNAL = 12         /* A fault of the library */
};

/* A few words for any status. The text is static. */
const char *huff_status_text(huff_status status);

/* What the last failure on this thread was, in UTF-8, or "". It lasts until the thread's next failure. */
const char *huff_last_error(void);

/* The library's version, such as "1.2.0". */
const char *huff_version(void);

/* ---- Options ---- */

/* Each call copies what it needs, so options may be freed at once. Threads may share them while none sets any. */
typedef struct huff_options huff_options;

/* Level 3, one thread, no verification, no window and no base. */
huff_options *huff_options_new(void);
void huff_options_free(huff_options *options);

/* From 1, the fastest, to 9, the smallest. */
huff_status huff_options_set_level(huff_options *options, int level);

/* The most threads to use, or 0 for one a core. The output does not depend on it. */
huff_status huff_options_set_threads(huff_options *options, size_t threads);

/* Unless 0, each block is decoded and compared with the input before it is written. */
huff_status huff_options_set_verify(huff_options *options, int verify);

/* From 1 KiB to 2 GiB. Compressing finds repeats that far apart, and restoring refuses a larger window.
 * Without this, restoring takes up to 128 MiB. */
huff_status huff_options_set_window(huff_options *options, uint64_t bytes);

/* Compresses the difference from a file, plain or .huf, and restores such a difference. A .huf file that has a
 * base of its own needs that among the paths too. The files are read here, and stay open. */
huff_status huff_options_set_base(huff_options *options, const char *const *paths, size_t count);

/* ---- One call each way. `*written` is 0 after a failure. ---- */

/* A capacity with which huff_compress cannot run out of room, or 0 if that is more than a size_t holds. */
size_t huff_compress_bound(size_t size);

huff_status huff_compress(const void *source, size_t size, void *destination, size_t capacity, size_t *written,
                          const huff_options *options);

/* Restores all the frames of `source`. It never writes past `capacity`, whatever the input claims. */
huff_status huff_decompress(const void *source, size_t size, void *destination, size_t capacity, size_t *written,
                            const huff_options *options);

/* The size that `source` stands for, by its headers. Nothing is decoded. */
huff_status huff_decompressed_size(const void *source, size_t size, uint64_t *original);

/* Restores `capacity` bytes from `offset` of the original on, or fewer at its end. */
huff_status huff_decompress_range(const void *source, size_t size, uint64_t offset, void *destination,
                                  size_t capacity, size_t *written, const huff_options *options);

/* ---- Streams ---- */

/* Takes all `size` bytes and returns 0, or returns anything else for a failure. */
typedef int (*huff_write_fn)(void *context, const void *bytes, size_t size);

/* Gives up to `capacity` bytes and returns how many, 0 at the end, or a negative number for a failure. */
typedef ptrdiff_t (*huff_read_fn)(void *context, void *buffer, size_t capacity);

typedef struct huff_encoder huff_encoder;

/* Starts a frame. Like the other constructors, it sets its last argument to NULL if it fails. */
huff_status huff_encoder_new(huff_write_fn write, void *context, const huff_options *options,
                             huff_encoder **encoder);
huff_status huff_encoder_write(huff_encoder *encoder, const void *bytes, size_t size);

/* Writes a block for all the input so far, so that a reader can restore it. */
huff_status huff_encoder_flush(huff_encoder *encoder);

/* Ends the frame. Without this it reads as truncated. */
huff_status huff_encoder_finish(huff_encoder *encoder);

/* Writes nothing. Like the other free functions, it takes NULL. */
void huff_encoder_free(huff_encoder *encoder);

typedef struct huff_decoder huff_decoder;

huff_status huff_decoder_new(huff_read_fn read, void *context, const huff_options *options,
                             huff_decoder **decoder);

/* Gives up to `capacity` bytes that have passed their checksum, and 0 only at the end or if `capacity` is 0.
 * After a failure, every read fails in the same way. */
huff_status huff_decoder_read(huff_decoder *decoder, void *destination, size_t capacity, size_t *written);
void huff_decoder_free(huff_decoder *decoder);

/* ---- Ranges of a file ---- */

/* Like huff_read_fn, for the bytes from `offset` on, as pread gives them. */
typedef ptrdiff_t (*huff_read_at_fn)(void *context, void *buffer, size_t capacity, uint64_t offset);

typedef struct huff_reader huff_reader;

/* Opens a compressed file of `size` bytes, and reads the headers of its blocks. */
huff_status huff_reader_new(huff_read_at_fn read_at, void *context, uint64_t size, const huff_options *options,
                            huff_reader **reader);

/* The size of the original, or 0 for NULL. */
uint64_t huff_reader_size(const huff_reader *reader);

/* Restores `capacity` bytes from `offset` of the original on, or fewer at its end. It decodes only the blocks that
 * hold them, and keeps the last. Damage fails only the reads that need the damaged block. */
huff_status huff_reader_read(huff_reader *reader, uint64_t offset, void *destination, size_t capacity,
                             size_t *written);
void huff_reader_free(huff_reader *reader);

#ifdef __cplusplus
}
#endif

#endif
