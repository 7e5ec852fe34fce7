/* Replaces glibc's allocator with one that fails on request. Include it in one file of a program,
 * or build it as a shared library and preload that. */
#include <errno.h>
#include <stddef.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t);
void __libc_free(void *);

/* Allocations are numbered from 0, and those from `first_failing` to `last_failing` fail. */
static long allocations, first_failing = -1, last_failing = -1;

/* The number of allocations that have not been freed. */
static long live_allocations;

void fail_allocations(long first, long last) {
    first_failing = last_failing = -1;
    __atomic_store_n(&allocations, 0, __ATOMIC_SEQ_CST);
    first_failing = first;
    last_failing = last;
}

/* Lets all allocations succeed again, and says whether any has failed. */
int stop_failing(void) {
    int has_failed = __atomic_load_n(&allocations, __ATOMIC_SEQ_CST) > first_failing;
    first_failing = last_failing = -1;
    return has_failed;
}

#ifndef IS_EXEMPT
#define IS_EXEMPT(caller) 0
#endif

#define MUST_FAIL() (!IS_EXEMPT(__builtin_return_address(0)) && is_due())

static int is_due(void) {
    long number = __atomic_fetch_add(&allocations, 1, __ATOMIC_SEQ_CST);
    if (number < first_failing || number > last_failing) return 0;
    errno = ENOMEM;
    return 1;
}

static void *counted(void *memory) {
    if (memory) __atomic_fetch_add(&live_allocations, 1, __ATOMIC_SEQ_CST);
    return memory;
}

void *malloc(size_t size) { return MUST_FAIL() ? NULL : counted(__libc_malloc(size)); }

void *calloc(size_t count, size_t size) {
    return MUST_FAIL() ? NULL : counted(__libc_calloc(count, size));
}

void *realloc(void *memory, size_t size) {
    if (MUST_FAIL()) return NULL;
    return memory ? __libc_realloc(memory, size) : counted(__libc_malloc(size));
}

int posix_memalign(void **memory, size_t alignment, size_t size) {
    *memory = MUST_FAIL() ? NULL : counted(__libc_memalign(alignment, size));
    return *memory ? 0 : ENOMEM;
}

void free(void *memory) {
    if (memory) __atomic_fetch_sub(&live_allocations, 1, __ATOMIC_SEQ_CST);
    __libc_free(memory);
}
