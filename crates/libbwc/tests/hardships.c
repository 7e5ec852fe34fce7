/* Each family of calls, with failed allocations and on a small stack. */
#include <hardships.h>

#include <bwc.h>

#define SIZE 6000
static char text[SIZE];
static unsigned char packed[20 * SIZE];
static size_t packed_size;
static int level;
static unsigned threads;

static int is_ok(int code, int success) {
    assert(code == success || code == BWC_NO_MEMORY);
    return code == success;
}

static int decompress(const void *input, size_t input_size) {
    void *output;
    size_t size;
    int code = bwc_decompress(input, input_size, &output, &size, BWC_NO_LIMIT, 0, threads);
    assert(code != BWC_OK || (size == SIZE && !memcmp(output, text, SIZE)));
    bwc_free(output);
    return is_ok(code, BWC_OK);
}

static int in_one_call(void) {
    void *output;
    size_t size;
    int has_worked = is_ok(bwc_compress(text, SIZE, &output, &size, level, threads), BWC_OK) &&
                     decompress(output, size);
    bwc_free(output);
    return has_worked;
}

/* Several blocks, with long matches and parity. */
static int encode(int counts_threads) {
    bwc_buffers buffers = {(unsigned char *)text, SIZE, packed, sizeof packed};
    bwc_stream *stream;
    int code = bwc_open_encoder(&stream, 1, threads);
    if (code == BWC_OK) code = bwc_set_option(stream, BWC_BLOCK_SIZE, SIZE / 3);
    if (code == BWC_OK) code = bwc_set_option(stream, BWC_LONG, 16);
    if (code == BWC_OK) code = bwc_set_option(stream, BWC_PARITY, 5);
    if (code == BWC_OK) code = bwc_run(stream, &buffers, BWC_FLUSH);
    if (counts_threads) assert(other_threads(1) > 0);
    if (code == BWC_OK) code = bwc_run(stream, &buffers, BWC_FINISH);
    if (*bwc_message(stream)) assert(bwc_run(stream, &buffers, BWC_FINISH) == code);
    bwc_close(stream);
    packed_size = sizeof packed - buffers.output_size;
    return is_ok(code, BWC_END);
}

static int in_a_stream(void) { return encode(0) && decompress(packed, packed_size); }

static int discard(void *context, const void *bytes, size_t size) {
    (void)context, (void)bytes, (void)size;
    return 0;
}

static int repair_and_recover(void) {
    bwc_file file = {packed, 0};
    file.size = packed_size;
    return is_ok(bwc_repair(&file, 1, discard, NULL, 0, 1), BWC_OK) &&
           is_ok(bwc_recover(&file, discard, NULL, NULL, BWC_NO_LIMIT, 0, 1), BWC_OK);
}

int main(void) {
    fill_with_text(text, SIZE);
    threads = 1;
    for (level = 1; level <= 9; level += 4) bear(in_one_call);
    for (threads = 1; threads <= 3; threads += 2) bear(in_a_stream);
    threads = 3;
    assert(encode(1));
    /* Damage in the parity itself loses no content. */
    packed[packed_size / 2] ^= 1;
    bear(repair_and_recover);
    return puts("survived") < 0;
}
