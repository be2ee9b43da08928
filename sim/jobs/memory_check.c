/* SPDX-License-Identifier: GPL-3.0-or-later */
/* mira_memory_check of memory.h: what the machine has to give. */

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "sim/jobs/memory.h"

static const char *const part_names[MIRA_MEMORY_PARTS] = {
    [MIRA_MEMORY_PROGRAM] = "the program (--threads)",
    [MIRA_MEMORY_ARRAY] = "the baselines (instrument.array.*, instrument.measured.layout)",
    [MIRA_MEMORY_TRUTH_GRID] = "the true scene's grid (run.truth_oversampling, --threads)",
    [MIRA_MEMORY_BIT_TRUE] = "the bit-true correlator (instrument.correlator.model)",
    [MIRA_MEMORY_INVERSION] = "the inversion (processor.method, processor.g_matrix_limit_gb)",
    [MIRA_MEMORY_MAPS] = "the maps (scene.resolution_deg, scene.surface)",
    [MIRA_MEMORY_GROUND] = "the dwell lines (processor.ground.enabled, instrument.integration_s)",
    [MIRA_MEMORY_STUDY] = "the study (--cache-mb, sweep.trials)"};

/* What follows `lead` on the first line that has it, or "". */
static const char *find_line(const char *root, const char *name, const char *lead,
                             char line[MIRA_PATH_MAX])
{
    snprintf(line, MIRA_PATH_MAX, "%s%s", root, name);
    FILE *file = fopen(line, "r");
    if (!file)
        return "";
    const char *found = NULL;
    while (!found && fgets(line, MIRA_PATH_MAX, file))
        found = strstr(line, lead);
    fclose(file);
    line[strcspn(line, "\n")] = '\0';
    return found ? found + strlen(lead) : "";
}

/* NaN if there is none, as where a limit is "max". */
static double find_number(const char *root, const char *name, const char *lead)
{
    char line[MIRA_PATH_MAX], *end;
    const char *text = find_line(root, name, lead, line);
    const double number = strtod(text, &end);
    return end > text ? number : NAN;
}

/* The least limit of the process's group and those above it, in version 1 or 2. */
static double control_group_bytes(const char *root)
{
    static const struct {
        const char *lead, *mount, *limit;
    } versions[] = {{":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes"},
                    {"0::", "/sys/fs/cgroup", "memory.max"}};
    double least = NAN;
    for (size_t i = 0; i < MIRA_COUNT(versions); i++) {
        char line[MIRA_PATH_MAX], name[2 * MIRA_PATH_MAX];
        const char *group = find_line(root, "/proc/self/cgroup", versions[i].lead, line);
        for (int length = (int)strlen(group); length >= 0; length--) {
            if (group[length] && group[length] != '/')
                continue;
            snprintf(name, sizeof name, "%s%.*s/%s", versions[i].mount, length, group,
                     versions[i].limit);
            least = fmin(least, find_number(root, name, ""));
        }
    }
    return least;
}

/* Less what is mapped but hardly touched: the libraries, and for each thread OpenBLAS's buffer, an
 * arena of malloc's and a stack. OpenBLAS would wait for ever for its buffer. */
static double address_space_bytes(const char *root)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) || limit.rlim_cur == RLIM_INFINITY)
        return NAN;
    const double mapped = 1024.0 * (find_number(root, "/proc/self/status", "VmSize:") -
                                    find_number(root, "/proc/self/status", "VmRSS:"));
    return fmax((double)limit.rlim_cur - fmax(mapped, 0.0) - 210e6 * omp_get_max_threads(), 0.0);
}

/* The largest parts, which are worth the user's while. */
static void name_parts(mira_memory need, char *text, size_t size)
{
    const double least = 0.1 * mira_memory_total(&need);
    for (size_t used = 0; used < size;) {
        int largest = 0;
        for (int part = 1; part < MIRA_MEMORY_PARTS; part++)
            largest = need.bytes[part] > need.bytes[largest] ? part : largest;
        if (need.bytes[largest] <= least)
            return;
        used += snprintf(text + used, size - used, "%s%.3g GB for %s", used ? ", " : "",
                         1e-9 * need.bytes[largest], part_names[largest]);
        need.bytes[largest] = 0.0;
    }
}

bool mira_memory_check(const mira_memory *need, const char *root, mira_error *err)
{
    const struct {
        double bytes;
        const char *source;
    } bounds[] = {{1024.0 * find_number(root, "/proc/meminfo", "MemAvailable:"),
                   "MemAvailable of /proc/meminfo"},
                  {control_group_bytes(root), "the limit of the cgroup"},
                  {address_space_bytes(root), "what RLIMIT_AS, or ulimit -v, leaves"}};
    double available = INFINITY;
    const char *source = "";
    for (size_t i = 0; i < MIRA_COUNT(bounds); i++) {
        if (bounds[i].bytes < available) {
            available = bounds[i].bytes;
            source = bounds[i].source;
        }
    }
    if (mira_memory_total(need) <= available)
        return true;
    char parts[sizeof err->message] = "";
    name_parts(*need, parts, sizeof parts);
    return mira_reject(err,
                       "this would take about %.3g GB of memory, and %.3g GB is available (%s): %s",
                       1e-9 * mira_memory_total(need), 1e-9 * available, source, parts);
}
