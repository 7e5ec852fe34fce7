/* The .bwc format: one call each way, a stream in either direction, and help for damaged files.
 *
 * `level` is 1 (fastest) to 9 (smallest). `threads` is 1 to start none, or 0 for one on each core;
 * the bytes are the same for any number. `limit` bounds the decoded bytes. `memory` bounds a
 * decoder's working memory in bytes, and 0 means 2 GiB.
 *
 * Any number of threads may call in at once, each with a stream of its own. */
#ifndef BWC_H
#define BWC_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BWC_DEFAULT_LEVEL 5
#define BWC_NO_LIMIT UINT64_MAX

/* Successes. */
#define BWC_OK 0         /* done; from bwc_run, all input is taken and more is wanted */
#define BWC_HAS_OUTPUT 1 /* the output is full: make room, and call again */
#define BWC_END 2        /* the stream has ended, and all its output is given */

/* Failures. */
#define BWC_BAD_ARGUMENT (-1)
#define BWC_TRUNCATED (-2)
#define BWC_CORRUPT (-3)     /* damaged, or not .bwc data */
#define BWC_UNSUPPORTED (-4) /* made by a newer bwc */
#define BWC_OVER_LIMIT (-5)  /* `limit` or `memory` is too small for this data */
#define BWC_NO_MEMORY (-6)
#define BWC_BUG (-7)
#define BWC_INCOMPLETE (-8)   /* bwc_recover has saved what it could, and some data is lost */
#define BWC_WRITE_FAILED (-9) /* the caller's write function has failed */

/* How much of the input so far bwc_run must give out. */
#define BWC_RUN 0    /* whatever is ready */
#define BWC_FLUSH 1  /* all of it; a decoder can then read all that an encoder has given */
#define BWC_FINISH 2 /* all of it, and there is no more */

const char *bwc_version(void);

/* Describes any code, in a string that is never freed. */
const char *bwc_strerror(int code);

/* Both store a new buffer, for bwc_free, and its size. After a failure these are NULL and 0.
 * bwc_decompress takes any number of joined files. */
int bwc_compress(const void *input, size_t input_size, void **output, size_t *output_size,
                 int level, unsigned threads);
int bwc_decompress(const void *input, size_t input_size, void **output, size_t *output_size,
                   uint64_t limit, uint64_t memory, unsigned threads);
void bwc_free(void *output);

typedef struct bwc_stream bwc_stream;

/* bwc_run moves each pointer on, and lowers its size, by the bytes that it has used. */
typedef struct {
    const unsigned char *input;
    size_t input_size;
    unsigned char *output;
    size_t output_size;
} bwc_buffers;

/* Both store a new stream, for bwc_close, or NULL after a failure. A decoder takes any number of
 * joined files, so it ends only at BWC_FINISH. */
int bwc_open_encoder(bwc_stream **stream, int level, unsigned threads);
int bwc_open_decoder(bwc_stream **stream, uint64_t limit, uint64_t memory, unsigned threads);

/* An encoder's options, which are the command's flags of the same names. */
#define BWC_BLOCK_SIZE 1 /* in bytes, from 1 to 1 GiB */
#define BWC_MEMORY 2     /* a bound on working memory, in bytes */
#define BWC_LONG 3       /* finds repeats this many bytes apart, up to 1 GiB; 10 to 31 is a power of two */
#define BWC_PARITY 4     /* adds this percentage of parity, up to 100, for bwc_repair */
#define BWC_SEARCHABLE 5 /* 1 adds an index for bwcgrep; with BWC_LONG too, bwc_run fails */

/* Sets an option. It fails with BWC_BAD_ARGUMENT on a decoder, and after the first bwc_run. */
int bwc_set_option(bwc_stream *stream, int option, uint64_t value);

/* Works until the input is used up, the output is full, or the stream ends. A call that fails may
 * have given output too: a decoder gives every block before a fault, and none that is damaged.
 * After any failure but BWC_BAD_ARGUMENT, every later call fails in the same way. Once a call with
 * BWC_FINISH has had all its input taken, more input is a BWC_BAD_ARGUMENT. */
int bwc_run(bwc_stream *stream, bwc_buffers *buffers, int flush);

/* The cause of the stream's failure, and where it lies, or "". It lasts until bwc_close. */
const char *bwc_message(const bwc_stream *stream);

/* Frees a stream, ended or not, without waiting for its threads. NULL is allowed. */
void bwc_close(bwc_stream *stream);

/* A whole file in memory. Map a large one. */
typedef struct {
    const void *data;
    size_t size;
} bwc_file;

/* Takes the next bytes of an output, and returns 0 if it has stored them. Like bwc_loss_function,
 * it is called on the caller's thread, and must neither throw nor call longjmp. */
typedef int bwc_write_function(void *context, const void *bytes, size_t size);

/* Hears that bytes `start` to `end` (exclusive) of the original are lost. `end` is BWC_UNKNOWN for
 * a gap of unknown length, which later offsets count as empty. */
typedef void bwc_loss_function(void *context, uint64_t start, uint64_t end);
#define BWC_UNKNOWN UINT64_MAX

/* Writes a damaged .bwc file again exactly as it was first written, from its checksums, its parity
 * and any further `copies` of it. After a failure, discard what has been written. */
int bwc_repair(const bwc_file *copies, size_t count, bwc_write_function *write, void *context,
               uint64_t memory, unsigned threads);

/* Writes all the content that a damaged .bwc file still has, and then reports each gap to `lost`,
 * which may be NULL. It returns BWC_OK if there is no gap, and BWC_INCOMPLETE if there is one. */
int bwc_recover(const bwc_file *file, bwc_write_function *write, bwc_loss_function *lost,
                void *context, uint64_t limit, uint64_t memory, unsigned threads);

#ifdef __cplusplus
}
#endif

#endif
