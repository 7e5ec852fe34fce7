/* The promises of bwc.h about options, repair and recovery. */
#undef NDEBUG
#include <assert.h>
#include <bwc.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK 20000
#define SIZE (4 * BLOCK)

typedef struct {
    unsigned char bytes[2 * SIZE];
    size_t size;
    uint64_t losses, start, end;
} collected;

/* Two blocks of noise, twice. */
static unsigned char original[SIZE];
static collected packed, other, output;

static int collect(void *context, const void *bytes, size_t size) {
    collected *all = context;
    if (size > sizeof all->bytes - all->size) return -1;
    memcpy(all->bytes + all->size, bytes, size);
    all->size += size;
    return 0;
}

static void note_loss(void *context, uint64_t start, uint64_t end) {
    collected *all = context;
    all->losses++;
    all->start = start;
    all->end = end;
}

static void encode(int option, uint64_t value) {
    bwc_buffers buffers = {original, SIZE, packed.bytes, sizeof packed.bytes};
    bwc_stream *stream;
    assert(bwc_open_encoder(&stream, 1, 1) == BWC_OK);
    assert(bwc_set_option(stream, BWC_PARITY, 101) == BWC_BAD_ARGUMENT);
    assert(bwc_set_option(stream, BWC_BLOCK_SIZE, 0) == BWC_BAD_ARGUMENT);
    assert(bwc_set_option(stream, 99, 0) == BWC_BAD_ARGUMENT);
    assert(bwc_set_option(stream, BWC_BLOCK_SIZE, BLOCK) == BWC_OK);
    assert(bwc_set_option(stream, option, value) == BWC_OK);
    assert(bwc_run(stream, &buffers, BWC_FINISH) == BWC_END);
    assert(bwc_set_option(stream, option, value) == BWC_BAD_ARGUMENT);
    bwc_close(stream);
    packed.size = sizeof packed.bytes - buffers.output_size;
}

/* A copy of the file, with zeros in its second block. */
static bwc_file damaged(void) {
    bwc_file file = {other.bytes, 0};
    other = packed;
    memset(other.bytes + 3 * BLOCK / 2, 0, 500);
    memset(&output, 0, sizeof output);
    file.size = other.size;
    return file;
}

int main(void) {
    bwc_file files[2];
    void *content;
    size_t at;
    for (at = 0; at < SIZE; at++) original[at] = at < SIZE / 2 ? rand() : original[at - SIZE / 2];
    encode(BWC_LONG, 20);
    assert(packed.size < SIZE * 6 / 10);

    encode(BWC_PARITY, 10);
    files[0] = damaged();
    assert(bwc_repair(files, 1, collect, &output, 0, 1) == BWC_OK);
    assert(output.size == packed.size && !memcmp(output.bytes, packed.bytes, packed.size));
    output.size = sizeof output.bytes;
    assert(bwc_repair(files, 1, collect, &output, 0, 1) == BWC_WRITE_FAILED);

    encode(BWC_PARITY, 0);
    files[0] = damaged();
    assert(bwc_repair(files, 1, collect, &output, 0, 1) == BWC_CORRUPT);
    files[0] = damaged();
    files[1].data = packed.bytes;
    files[1].size = packed.size;
    assert(bwc_repair(files, 2, collect, &output, 0, 1) == BWC_OK && output.size == packed.size);

    files[0] = damaged();
    assert(bwc_recover(files, collect, note_loss, &output, BWC_NO_LIMIT, 0, 1) == BWC_INCOMPLETE);
    assert(output.losses == 1 && output.start == BLOCK && output.end == 2 * BLOCK);
    assert(output.size == 3 * BLOCK && !memcmp(output.bytes, original, BLOCK));
    assert(!memcmp(output.bytes + BLOCK, original + 2 * BLOCK, 2 * BLOCK));
    assert(bwc_recover(files + 1, collect, NULL, &output, BWC_NO_LIMIT, 0, 1) == BWC_OK);

    for (at = 0; at < SIZE; at++) original[at] = "etaoin \n"[rand() % 8];
    encode(BWC_SEARCHABLE, 0);
    other = packed;
    encode(BWC_SEARCHABLE, 1);
    assert(packed.size != other.size);
    assert(bwc_decompress(packed.bytes, packed.size, &content, &at, SIZE, 0, 1) == BWC_OK);
    assert(at == SIZE && !memcmp(content, original, SIZE));
    bwc_free(content);

    assert(bwc_repair(NULL, 1, collect, NULL, 0, 1) == BWC_BAD_ARGUMENT);
    assert(bwc_repair(files, 0, collect, NULL, 0, 1) == BWC_BAD_ARGUMENT);
    assert(bwc_recover(files, NULL, NULL, NULL, BWC_NO_LIMIT, 0, 1) == BWC_BAD_ARGUMENT);
    return 0;
}
