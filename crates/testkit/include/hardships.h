/* What a library must bear inside a C program: failed allocations, a small stack and signals.
 * Include it first. */
#define _GNU_SOURCE
#undef NDEBUG
#include <assert.h>
#include <dirent.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "failing_malloc.h"

/* Does some work and checks it. It returns 0 if the library reported that memory ran out. */
typedef int scenario(void);

/* Lines of made-up words. */
static void fill_with_text(char *text, size_t size) {
    size_t at = 0;
    while (at < size) {
        unsigned word = 1 + rand() % 500 * 7919;
        for (; word && at < size; word /= 12) text[at++] = "etaoinshrdlu"[word % 12];
        if (at < size) text[at++] = rand() % 10 ? ' ' : '\n';
    }
}

/* Counts the other threads. If `check_masks` is set, each must block the usual signals. */
static int other_threads(int check_masks) {
    const unsigned long long usual = 1ull << (SIGINT - 1) | 1ull << (SIGTERM - 1) |
                                     1ull << (SIGALRM - 1) | 1ull << (SIGCHLD - 1);
    DIR *tasks = opendir("/proc/self/task");
    struct dirent *task;
    int count = 0;
    while ((task = readdir(tasks))) {
        char line[300];
        FILE *status;
        if (atoi(task->d_name) == 0 || atoi(task->d_name) == getpid()) continue;
        count++;
        snprintf(line, sizeof line, "/proc/self/task/%s/status", task->d_name);
        if (!check_masks || !(status = fopen(line, "r"))) continue;
        while (fgets(line, sizeof line, status))
            if (!strncmp(line, "SigBlk:", 7)) assert((strtoull(line + 7, 0, 16) & usual) == usual);
        fclose(status);
    }
    closedir(tasks);
    return count;
}

/* For every n, fails the n-th allocation alone, and then with all that follow it. */
static void fail_each_allocation(scenario *run) {
    /* glibc keeps the stacks of finished threads, and an allocation for each. */
    const long kept_by_glibc = 20;
    long first, refusals = 0, before;
    int has_failed = 1, lasts;
    assert(run());
    while (other_threads(0)) usleep(200);
    before = live_allocations;
    for (first = 0; has_failed; first++) {
        for (lasts = 0; lasts < 2; lasts++) {
            int has_worked;
            fail_allocations(first, lasts ? LONG_MAX : first);
            has_worked = run();
            has_failed = stop_failing();
            assert(has_worked || has_failed);
            refusals += !has_worked;
            while (other_threads(0)) usleep(200);
        }
    }
    assert(refusals > 0 && live_allocations <= before + kept_by_glibc && run());
}

/* A thread's first call looks up its stack, and that allocates too. */
static long failing_in_thread;

static void *run_scenario(void *run) {
    int has_worked;
    if (failing_in_thread >= 0) fail_allocations(failing_in_thread, failing_in_thread);
    has_worked = (*(scenario **)run)();
    stop_failing();
    assert(has_worked || failing_in_thread >= 0);
    return NULL;
}

static void run_on_smallest_stack(scenario *run) {
    pthread_attr_t attributes;
    pthread_t thread;
    assert(!pthread_attr_init(&attributes));
    assert(!pthread_attr_setstacksize(&attributes, PTHREAD_STACK_MIN));
    assert(!pthread_create(&thread, &attributes, run_scenario, &run));
    assert(!pthread_join(thread, NULL));
}

/* This takes a new process, in which glibc has no larger stack to use again. */
static void bear(scenario *run) {
    if (fork() == 0) {
        alarm(600);
        for (failing_in_thread = -1; failing_in_thread < 5; failing_in_thread++)
            run_on_smallest_stack(run);
        fail_each_allocation(run);
        _exit(0);
    } else {
        int status;
        assert(wait(&status) > 0 && status == 0);
    }
}
