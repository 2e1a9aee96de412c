#include "base/system.h"

#include <stdlib.h>
#include <time.h>

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#define NOGDI
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <process.h>
#include <windows.h>
/* The rest of the core may follow in the same unit, and these are ordinary words there. */
#undef near
#undef far
#undef pascal
#undef cdecl
#elif !defined(GOF_NO_THREADS)
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <unistd.h>
#endif

#if defined(__linux__)
#include <sys/mman.h>
#include <sys/prctl.h>
#endif

#define LOCK_WAIT_MS 20
#define LARGE_PAGE ((size_t)1 << 21)

/* The coarse clock ticks every few milliseconds, and is several times as quick to read. */
#if defined(CLOCK_MONOTONIC_COARSE)
#define SYSTEM_CLOCK CLOCK_MONOTONIC_COARSE
#elif defined(CLOCK_MONOTONIC)
#define SYSTEM_CLOCK CLOCK_MONOTONIC
#endif

double gof_clock_seconds(void)
{
#if defined(_WIN32)
    return (double)GetTickCount64() * 1e-3;
#elif defined(SYSTEM_CLOCK)
    struct timespec now = {0, 0};
    (void)clock_gettime(SYSTEM_CLOCK, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
#else
    return (double)clock() / CLOCKS_PER_SEC;
#endif
}

void gof_memory_advise(void *start, size_t bytes)
{
#if defined(MADV_HUGEPAGE)
    size_t skipped = (LARGE_PAGE - (uintptr_t)start % LARGE_PAGE) % LARGE_PAGE;
    if (bytes >= 2 * LARGE_PAGE) {
        (void)madvise((char *)start + skipped, (bytes - skipped) / LARGE_PAGE * LARGE_PAGE,
                      MADV_HUGEPAGE);
    }
#else
    (void)start;
    (void)bytes;
#endif
}

#if defined(GOF_NO_THREADS)

/* clang-format off */
int32_t gof_cores_available(void) { return 1; }
gof_lock *gof_lock_new(void) { return NULL; }
void gof_lock_free(gof_lock *lock) { (void)lock; }
void gof_lock_acquire(gof_lock *lock) { (void)lock; }
void gof_lock_release(gof_lock *lock) { (void)lock; }
void gof_lock_signal(gof_lock *lock) { (void)lock; }
void gof_lock_wait(gof_lock *lock) { (void)lock; }
gof_thread *gof_thread_start(void (*run)(void *), void *argument) { (void)run; (void)argument; return NULL; }
void gof_thread_join(gof_thread *thread) { (void)thread; }
/* clang-format on */

#elif defined(_WIN32)

struct gof_lock {
    SRWLOCK mutex;
    CONDITION_VARIABLE signal;
};

struct gof_thread {
    HANDLE handle;
    void (*run)(void *);
    void *argument;
};

int32_t gof_cores_available(void)
{
    DWORD_PTR allowed = 0;
    DWORD_PTR all = 0;
    int32_t cores = 0;
    if (GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all)) {
        for (; allowed != 0; allowed &= allowed - 1) {
            cores++;
        }
    }
    return GOF_MAX(cores, 1);
}

gof_lock *gof_lock_new(void)
{
    gof_lock *lock = calloc(1, sizeof *lock);
    if (lock != NULL) {
        InitializeSRWLock(&lock->mutex);
        InitializeConditionVariable(&lock->signal);
    }
    return lock;
}

/* clang-format off */
void gof_lock_free(gof_lock *lock) { free(lock); }
void gof_lock_acquire(gof_lock *lock) { AcquireSRWLockExclusive(&lock->mutex); }
void gof_lock_release(gof_lock *lock) { ReleaseSRWLockExclusive(&lock->mutex); }
void gof_lock_signal(gof_lock *lock) { WakeConditionVariable(&lock->signal); }
/* clang-format on */

void gof_lock_wait(gof_lock *lock)
{
    (void)SleepConditionVariableSRW(&lock->signal, &lock->mutex, LOCK_WAIT_MS, 0);
}

static unsigned __stdcall thread_main(void *state)
{
    gof_thread *thread = state;
    gof_arithmetic_reset();
    thread->run(thread->argument);
    return 0;
}

gof_thread *gof_thread_start(void (*run)(void *), void *argument)
{
    gof_thread *thread = calloc(1, sizeof *thread);
    if (thread == NULL) {
        return NULL;
    }
    thread->run = run;
    thread->argument = argument;
    uintptr_t handle = _beginthreadex(NULL, 0, thread_main, thread, 0, NULL);
    if (handle == 0) {
        free(thread);
        return NULL;
    }
    thread->handle = (HANDLE)handle;
    return thread;
}

void gof_thread_join(gof_thread *thread)
{
    (void)WaitForSingleObject(thread->handle, INFINITE);
    (void)CloseHandle(thread->handle);
    free(thread);
}

#else

struct gof_lock {
    pthread_mutex_t mutex;
    pthread_cond_t signal;
};

struct gof_thread {
    pthread_t handle;
    void (*run)(void *);
    void *argument;
};

static int32_t cores_allowed(void)
{
#if defined(CPU_COUNT)
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return CPU_COUNT(&allowed);
    }
#endif
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    return cores > 1 ? (int32_t)cores : 1;
}

int32_t gof_cores_available(void)
{
    int32_t cores = cores_allowed();
#if defined(__linux__)
    const int32_t quota = cores > 1 ? gof_cores_quota("/proc/self/cgroup", "/sys/fs/cgroup") : 1;
    cores = GOF_MIN(cores, quota);
#endif
    return cores;
}

gof_lock *gof_lock_new(void)
{
    gof_lock *lock = calloc(1, sizeof *lock);
    if (lock != NULL && pthread_mutex_init(&lock->mutex, NULL) == 0) {
        if (pthread_cond_init(&lock->signal, NULL) == 0) {
            return lock;
        }
        (void)pthread_mutex_destroy(&lock->mutex);
    }
    free(lock);
    return NULL;
}

void gof_lock_free(gof_lock *lock)
{
    (void)pthread_cond_destroy(&lock->signal);
    (void)pthread_mutex_destroy(&lock->mutex);
    free(lock);
}

/* clang-format off */
void gof_lock_acquire(gof_lock *lock) { (void)pthread_mutex_lock(&lock->mutex); }
void gof_lock_release(gof_lock *lock) { (void)pthread_mutex_unlock(&lock->mutex); }
void gof_lock_signal(gof_lock *lock) { (void)pthread_cond_signal(&lock->signal); }
/* clang-format on */

void gof_lock_wait(gof_lock *lock)
{
    const long second = 1000000000;
    struct timespec until = {0, 0};
    (void)clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += second / 1000 * LOCK_WAIT_MS;
    until.tv_sec += until.tv_nsec / second;
    until.tv_nsec %= second;
    (void)pthread_cond_timedwait(&lock->signal, &lock->mutex, &until);
}

static void *thread_main(void *state)
{
    gof_thread *thread = state;
#if defined(__linux__)
    (void)prctl(PR_SET_NAME, "libgof", 0, 0, 0);
#endif
    gof_arithmetic_reset();
    thread->run(thread->argument);
    return NULL;
}

gof_thread *gof_thread_start(void (*run)(void *), void *argument)
{
    gof_thread *thread = calloc(1, sizeof *thread);
    if (thread == NULL) {
        return NULL;
    }
    thread->run = run;
    thread->argument = argument;
    /* The thread inherits this mask, so the host's handlers run on its own threads. */
    sigset_t all;
    sigset_t previous;
    (void)sigfillset(&all);
    (void)pthread_sigmask(SIG_SETMASK, &all, &previous);
    int failed = pthread_create(&thread->handle, NULL, thread_main, thread);
    (void)pthread_sigmask(SIG_SETMASK, &previous, NULL);
    if (failed) {
        free(thread);
        return NULL;
    }
    return thread;
}

void gof_thread_join(gof_thread *thread)
{
    (void)pthread_join(thread->handle, NULL);
    free(thread);
}

#endif
