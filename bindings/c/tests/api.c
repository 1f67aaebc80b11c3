/* Every function of the header, with sound and with bad input. Its argument is a path that it may write to. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <huff.h>

#define CHECK(condition)                                                                         \
    do {                                                                                         \
        if (!(condition)) {                                                                      \
            fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, huff_last_error());      \
            exit(1);                                                                             \
        }                                                                                        \
    } while (0)

/* Three blocks at level 1. */
enum { SIZE = 1200000 };

static char original[SIZE], restored[SIZE];

/* A file in memory, which fails once `limit` bytes have been written or read. */
typedef struct {
    char bytes[SIZE];
    size_t size, position, limit;
} File;

static File file;

static int write_file(void *context, const void *bytes, size_t size) {
    File *to = context;
    if (to->size + size > to->limit)
        return 28;
    memcpy(to->bytes + to->size, bytes, size);
    to->size += size;
    return 0;
}

static ptrdiff_t read_file_at(void *context, void *buffer, size_t capacity, uint64_t offset) {
    File *from = context;
    size_t size = from->size - offset < capacity ? from->size - offset : capacity;
    memcpy(buffer, from->bytes + offset, size);
    return offset + size > from->limit ? -1 : (ptrdiff_t)size;
}

static ptrdiff_t read_file(void *context, void *buffer, size_t capacity) {
    File *from = context;
    ptrdiff_t size = read_file_at(from, buffer, capacity < 999 ? capacity : 999, from->position);
    from->position += size > 0 ? (size_t)size : 0;
    return size;
}

static ptrdiff_t claim_too_much(void *context, void *buffer, size_t capacity) {
    (void)context, (void)buffer;
    return (ptrdiff_t)capacity + 1;
}

/* The buffers are on the heap and have their exact sizes, so that the sanitizer sees any overrun. */
static void one_call_each_way(void) {
    size_t size, written, bound = huff_compress_bound(SIZE);
    uint64_t total;
    char *packed = malloc(bound), *small = malloc(100);
    CHECK(huff_compress(original, SIZE, packed, bound, &size, NULL) == HUFF_OK && size < SIZE / 2);
    CHECK(huff_decompressed_size(packed, size, &total) == HUFF_OK && total == SIZE);
    CHECK(huff_decompress(packed, size, restored, SIZE, &written, NULL) == HUFF_OK);
    CHECK(written == SIZE && memcmp(restored, original, SIZE) == 0);
    CHECK(huff_decompress_range(packed, size, SIZE - 60, small, 100, &written, NULL) == HUFF_OK);
    CHECK(written == 60 && memcmp(small, original + SIZE - 60, 60) == 0);

    CHECK(huff_compress(original, SIZE, small, 100, &written, NULL) == HUFF_ERROR_BUFFER_TOO_SMALL);
    CHECK(huff_decompress(packed, size, small, 100, &written, NULL) == HUFF_ERROR_BUFFER_TOO_SMALL && !written);
    CHECK(huff_decompress(original, 50, small, 100, &written, NULL) == HUFF_ERROR_NOT_HUF);
    CHECK(huff_decompress(packed, 9, restored, SIZE, &written, NULL) == HUFF_ERROR_TRUNCATED);
    CHECK(strcmp(huff_last_error(), "truncated: the input ends after 9 bytes") == 0);
    packed[size / 2] ^= 1;
    CHECK(huff_decompress(packed, size, restored, SIZE, &written, NULL) == HUFF_ERROR_DAMAGED);
    packed[4] = 99;
    CHECK(huff_decompressed_size(packed, size, &total) == HUFF_ERROR_UNSUPPORTED);

    CHECK(huff_compress(NULL, 0, small, 100, &size, NULL) == HUFF_OK);
    CHECK(huff_decompress(small, size, NULL, 0, &written, NULL) == HUFF_OK && written == 0);
    CHECK(huff_compress_bound(SIZE_MAX) == 0);
    free(packed);
    free(small);
}

/* Reads `file` to its end or its first failure. */
static huff_status read_all(huff_read_fn read, const huff_options *options, size_t *total) {
    huff_decoder *decoder;
    huff_status status;
    size_t written;
    file.position = *total = 0;
    CHECK(huff_decoder_new(read, &file, options, &decoder) == HUFF_OK);
    while ((status = huff_decoder_read(decoder, restored, 70001, &written)) == HUFF_OK && written > 0) {
        CHECK(memcmp(restored, original + *total, written) == 0);
        *total += written;
    }
    CHECK(huff_decoder_read(decoder, restored, 1, &written) == status && written == 0);
    huff_decoder_free(decoder);
    return status;
}

static void streams_and_ranges(void) {
    huff_options *options = huff_options_new();
    huff_encoder *encoder;
    huff_reader *reader;
    size_t size;
    CHECK(!huff_options_set_level(options, 1) && !huff_options_set_threads(options, 3));
    CHECK(!huff_options_set_verify(options, 1));

    CHECK(huff_encoder_new(write_file, &file, options, &encoder) == HUFF_OK);
    CHECK(!huff_encoder_write(encoder, original, 10) && huff_encoder_flush(encoder) == HUFF_ERROR_WRITE);
    CHECK(strcmp(huff_last_error(), "the write callback returned 28") == 0);
    file.limit = SIZE;
    CHECK(huff_encoder_finish(encoder) == HUFF_ERROR_WRITE);
    huff_encoder_free(encoder);

    CHECK(huff_encoder_new(write_file, &file, options, &encoder) == HUFF_OK);
    CHECK(!huff_encoder_write(encoder, original, 10) && !huff_encoder_flush(encoder));
    CHECK(read_all(read_file, NULL, &size) == HUFF_ERROR_TRUNCATED && size == 10);
    CHECK(!huff_encoder_write(encoder, original + 10, SIZE - 10) && !huff_encoder_finish(encoder));
    CHECK(huff_encoder_write(encoder, original, 1) == HUFF_ERROR_WRITE);
    huff_encoder_free(encoder);
    CHECK(read_all(read_file, options, &size) == HUFF_OK && size == SIZE);
    CHECK(read_all(claim_too_much, options, &size) == HUFF_ERROR_READ);

    file.bytes[100] ^= 1;
    CHECK(read_all(read_file, options, &size) == HUFF_ERROR_DAMAGED && size == 10);
    CHECK(huff_reader_new(read_file_at, &file, file.size, NULL, &reader) == HUFF_OK);
    CHECK(huff_reader_size(reader) == SIZE);
    CHECK(huff_reader_read(reader, 5, restored, 10, &size) == HUFF_ERROR_DAMAGED && size == 0);
    CHECK(huff_reader_read(reader, 600000, restored, SIZE, &size) == HUFF_OK && size == SIZE - 600000);
    CHECK(memcmp(restored, original + 600000, size) == 0);
    CHECK(huff_reader_read(reader, UINT64_MAX, restored, 10, &size) == HUFF_OK && size == 0);
    huff_reader_free(reader);
    file.limit = 1000;
    CHECK(huff_reader_new(read_file_at, &file, file.size, NULL, &reader) == HUFF_ERROR_READ && !reader);
    huff_options_free(options);
}

static void windows_and_bases(const char *path) {
    huff_options *options = huff_options_new();
    char packed[200];
    size_t size, written;
    CHECK(!huff_options_set_window(options, 1 << 30) && !huff_options_set_level(options, 1));
    memset(restored, 0, SIZE);
    CHECK(huff_compress(restored, 100000, packed, sizeof packed, &size, options) == HUFF_OK);
    CHECK(huff_decompress(packed, size, restored, SIZE, &written, NULL) == HUFF_ERROR_WINDOW);
    CHECK(huff_decompress(packed, size, restored, SIZE, &written, options) == HUFF_OK);

    CHECK(huff_options_set_base(options, &path, 1) == HUFF_ERROR_BASE);
    FILE *base = fopen(path, "wb");
    CHECK(base && fwrite(original, 1, SIZE, base) == SIZE && fclose(base) == 0);
    CHECK(!huff_options_set_window(options, 1024) && !huff_options_set_base(options, &path, 1));
    CHECK(huff_compress(original + 5000, 300000, packed, sizeof packed, &size, options) == HUFF_OK);
    CHECK(huff_decompress(packed, size, restored, SIZE, &written, NULL) == HUFF_ERROR_BASE);
    CHECK(huff_decompress(packed, size, restored, SIZE, &written, options) == HUFF_OK);
    CHECK(written == 300000 && memcmp(restored, original + 5000, written) == 0);
    huff_options_free(options);
    CHECK(remove(path) == 0);
}

static void bad_arguments(void) {
    huff_options *options = huff_options_new();
    const char *no_path = NULL;
    huff_encoder *encoder;
    size_t size;
    CHECK(huff_options_set_level(options, 10) == HUFF_ERROR_ARGUMENT);
    CHECK(huff_options_set_level(options, -1) == HUFF_ERROR_ARGUMENT);
    CHECK(huff_options_set_window(options, 5) == HUFF_ERROR_ARGUMENT);
    CHECK(huff_options_set_base(options, &no_path, 1) == HUFF_ERROR_ARGUMENT);
    CHECK(huff_compress(original, 10, restored, SIZE, &size, options) == HUFF_OK);
    CHECK(huff_options_set_level(NULL, 1) == HUFF_ERROR_ARGUMENT);
    CHECK(huff_compress(NULL, 10, restored, SIZE, &size, NULL) == HUFF_ERROR_ARGUMENT);
    CHECK(huff_compress(original, SIZE_MAX, restored, SIZE, &size, NULL) == HUFF_ERROR_ARGUMENT);
    CHECK(huff_compress(original, 10, restored, SIZE, NULL, NULL) == HUFF_ERROR_ARGUMENT);
    CHECK(huff_encoder_new(NULL, NULL, NULL, &encoder) == HUFF_ERROR_ARGUMENT && !encoder);
    CHECK(huff_encoder_finish(NULL) == HUFF_ERROR_ARGUMENT && huff_reader_size(NULL) == 0);
    huff_encoder_free(NULL), huff_decoder_free(NULL), huff_reader_free(NULL), huff_options_free(NULL);
    huff_options_free(options);

    CHECK(strcmp(huff_status_text(HUFF_ERROR_UNVERIFIED), "verification failed") == 0);
    CHECK(strcmp(huff_status_text(HUFF_ERROR_INTERNAL), "internal error") == 0);
    CHECK(strcmp(huff_status_text(-1), huff_status_text(HUFF_ERROR_INTERNAL + 1)) == 0);
}

int main(int argc, char **argv) {
    CHECK(argc == 2 && *huff_last_error() == 0);
    for (unsigned size = 0, row = 0; size < SIZE; row++) {
        char line[40];
        int length = snprintf(line, sizeof line, "%u,%u\n", row, row * row % 9973);
        for (int at = 0; at < length && size < SIZE; at++)
            original[size++] = line[at];
    }
    one_call_each_way();
    streams_and_ranges();
    windows_and_bases(argv[1]);
    bad_arguments();
    puts(huff_version());
    return 0;
}
