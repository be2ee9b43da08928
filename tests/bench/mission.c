/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <stdio.h>
#include <time.h>

#include "tests/bench/bench.h"

#define EXAMPLE "configs/eight_years.cfg"

static double now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * now.tv_nsec;
}

void bench_mission(const bench_context *context)
{
    (void)context;
    const double start_s = now_s();
    bench_peak_gb(NULL, 2500);
    const double half_orbit_s = now_s() - start_s;
    const double eight_gb = bench_config_peak_gb(EXAMPLE, "mission.days=2922");
    const double eight_s = now_s() - start_s - half_orbit_s;
    printf("\nThe eight-year example:\n");
    bench_report("time", eight_s, "s", 60.0, false);
    bench_report("against a default half orbit", eight_s / half_orbit_s, "times", 20.0, false);
    bench_report("peak memory", eight_gb, "GB", 1.5, false);
    bench_report("against two years", eight_gb / bench_config_peak_gb(EXAMPLE, "mission.days=730"),
                 "times", 1.1, false);
}
