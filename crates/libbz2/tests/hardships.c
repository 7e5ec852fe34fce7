/* Each family of calls, with failed allocations and on a small stack. */
#include <hardships.h>

#include <bzlib.h>

/* Two blocks at level 1. */
#define SIZE 110000
static char text[SIZE], packed[SIZE], unpacked[SIZE], file_buffer[BUFSIZ];
static unsigned packed_size;
static FILE *file;

static int is_ok(int code, int success) {
    assert(code == success || code == BZ_MEM_ERROR);
    return code == success;
}

static int compress_buffer(void) {
    unsigned size = SIZE;
    if (!is_ok(BZ2_bzBuffToBuffCompress(unpacked, &size, text, SIZE, 1, 0, 0), BZ_OK)) return 0;
    assert(size == packed_size && !memcmp(unpacked, packed, size));
    return 1;
}

static int decompress_stream(void) {
    bz_stream stream;
    int code;
    memset(&stream, 0, sizeof stream);
    if (!is_ok(BZ2_bzDecompressInit(&stream, 0, 0), BZ_OK)) return 0;
    stream.next_in = packed;
    stream.avail_in = packed_size;
    stream.next_out = unpacked;
    stream.avail_out = SIZE;
    code = BZ2_bzDecompress(&stream);
    assert(code != BZ_MEM_ERROR || BZ2_bzDecompress(&stream) == BZ_MEM_ERROR);
    assert(BZ2_bzDecompressEnd(&stream) == BZ_OK);
    assert(!memcmp(unpacked, text, stream.total_out_lo32));
    return is_ok(code, BZ_STREAM_END);
}

static int write_and_read_file(void) {
    BZFILE *handle;
    int code, count = 0;
    rewind(file);
    handle = BZ2_bzWriteOpen(&code, file, 1, 0, 0);
    if (code == BZ_OK) BZ2_bzWrite(&code, handle, text, 3000);
    if (code == BZ_OK) BZ2_bzWriteClose(&code, handle, 0, NULL, NULL);
    if (!is_ok(code, BZ_OK)) {
        BZ2_bzWriteClose(NULL, handle, 1, NULL, NULL);
        return 0;
    }
    rewind(file);
    handle = BZ2_bzReadOpen(&code, file, 0, 0, NULL, 0);
    if (code == BZ_OK) count = BZ2_bzRead(&code, handle, unpacked, SIZE);
    BZ2_bzReadClose(NULL, handle);
    if (!is_ok(code, BZ_STREAM_END)) return 0;
    assert(count == 3000 && !memcmp(unpacked, text, 3000));
    return 1;
}

static int prepare(void) {
    int copies;
    bz_stream stream;
    memset(&stream, 0, sizeof stream);
    assert(BZ2_bzCompressInit(&stream, 1, 0, 0) == BZ_OK);
    for (copies = 0; copies < 3; copies++) {
        stream.next_in = text;
        stream.avail_in = SIZE;
        stream.next_out = packed;
        stream.avail_out = SIZE;
        assert(BZ2_bzCompress(&stream, BZ_RUN) == BZ_RUN_OK);
    }
    assert(!other_threads(1) == !strcmp(getenv("BWC_LIBBZ2_THREADS"), "1"));
    assert(BZ2_bzCompressEnd(&stream) == BZ_OK);
    packed_size = SIZE;
    return BZ2_bzBuffToBuffCompress(packed, &packed_size, text, SIZE, 1, 0, 0) == BZ_OK;
}

int main(void) {
    fill_with_text(text, SIZE);
    assert((file = tmpfile()) && !setvbuf(file, file_buffer, _IOFBF, BUFSIZ));
    bear(write_and_read_file);
    assert(prepare());
    bear(compress_buffer);
    bear(decompress_stream);
    return puts("survived") < 0;
}
