/* Compresses standard input to standard output, or with -d restores it.
 *
 *     cc filter.c $(pkg-config --cflags --libs huff) -o filter
 */

#include <stdio.h>
#include <string.h>

#include <huff.h>

static char buffer[1 << 16];

static int write_file(void *file, const void *bytes, size_t size) {
    return fwrite(bytes, 1, size, file) == size ? 0 : -1;
}

static ptrdiff_t read_file(void *file, void *bytes, size_t capacity) {
    size_t size = fread(bytes, 1, capacity, file);
    return ferror(file) ? -1 : (ptrdiff_t)size;
}

static huff_status compress(const huff_options *options) {
    huff_encoder *encoder;
    huff_status status = huff_encoder_new(write_file, stdout, options, &encoder);
    ptrdiff_t size = 0;
    while (status == HUFF_OK && (size = read_file(stdin, buffer, sizeof buffer)) > 0)
        status = huff_encoder_write(encoder, buffer, (size_t)size);
    /* After a failed read the frame stays unfinished, so that nobody takes it for all of the input. */
    if (status == HUFF_OK && size == 0)
        status = huff_encoder_finish(encoder);
    huff_encoder_free(encoder);
    return status;
}

static huff_status restore(const huff_options *options) {
    huff_decoder *decoder;
    huff_status status = huff_decoder_new(read_file, stdin, options, &decoder);
    size_t size = 1;
    while (status == HUFF_OK && size > 0 && !ferror(stdout)) {
        status = huff_decoder_read(decoder, buffer, sizeof buffer, &size);
        fwrite(buffer, 1, size, stdout);
    }
    huff_decoder_free(decoder);
    return status;
}

int main(int argc, char **argv) {
    huff_options *options = huff_options_new();
    huff_options_set_threads(options, 0);
    huff_status status = argc > 1 && strcmp(argv[1], "-d") == 0 ? restore(options) : compress(options);
    huff_options_free(options);
    if (status != HUFF_OK) {
        fprintf(stderr, "filter: %s\n", huff_last_error());
        return 1;
    }
    if (fflush(stdout) != 0 || ferror(stdout) || ferror(stdin)) {
        perror("filter");
        return 1;
    }
    return 0;
}
