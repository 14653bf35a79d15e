/* The programs of run=: process 0 starts them, waits for them, and keeps what each one cost. */
#pragma once

#include "kernel/process/exec.h"
#include "kernel/process/process.h"

/* Exit statuses, as the launcher passes them on. */
enum {
    STATUS_WRONG_OPTION = 2,
    STATUS_OUT_OF_TIME = 124,
    STATUS_CANNOT_RUN = 126,
    STATUS_NOT_FOUND = 127,
    STATUS_KILLED = 128, /* plus the signal */
};

struct job {
    struct link link;
    struct arguments arguments; /* the first is its name */
    int pid;
    bool running;
    int status;
    struct usage own, children;
    struct counters counters;
    nanoseconds began, ended;
    nanoseconds ran, kept_waiting; /* over all its processes: user time, and waits for memory */
    nanoseconds deprived;          /* the part of that wait that counts towards starvation */
    char text[];
};

struct run {
    struct link jobs;
    nanoseconds elapsed;
    struct cpu_use cpu;
    bool out_of_time; /* limit= ended it */
    int status;
};

/* Returns when they have all ended or limit= has passed, and no process is left. Sleeps. */
void jobs_run(const char *commands, struct run *run);

/* For process 0, during jobs_run(): a job that it does not wait for. False if none started. */
bool jobs_start_extra(const char *command);

/* Whether the job, which has ended, got almost no CPU time because it lacked memory. */
bool job_starved(struct run *run, const struct job *job);

void jobs_free(struct run *run);
