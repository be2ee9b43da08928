/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_ORBIT_ORBIT_H
#define MIRA_ORBIT_ORBIT_H

/* The platform: where it is and how it points, truly and as the ground segment believes. */

#include "core/base/error.h"
#include "core/base/random.h"
#include "core/record/pose.h"
#include "orbit/settings.h"

typedef struct mira_orbit mira_orbit;

typedef enum {
    MIRA_ATTITUDE_EARTH, /* the flight law, the ephemeris file's quaternions, or a site's own */
    MIRA_ATTITUDE_SKY,   /* cold-sky view: the Earth is wholly behind the array */
} mira_attitude;

/* The run that the orbit must serve. A sun-synchronous orbit is placed at first_utc_s. A span that
 * an ephemeris does not cover, or in which the propagator fails, is refused by mira_orbit_create.
 */
typedef struct {
    double first_utc_s, last_utc_s;
    bool pointing_errors; /* false: the true attitude is the known one */
    uint64_t seed;
    uint32_t trial;
} mira_orbit_run;

/* Refuses a model without its file, and the reverse. mira_orbit_create does so too. */
bool mira_orbit_check(const mira_orbit_settings *settings, mira_error *err);

mira_orbit *mira_orbit_create(const mira_orbit_settings *settings, const mira_orbit_run *run,
                              const mira_log *log, mira_error *err);
void mira_orbit_destroy(mira_orbit *orbit);

/* Both are pure functions of a time inside the run's span, safe to call from many threads. */
mira_pose mira_orbit_known_pose(const mira_orbit *orbit, double utc_s, mira_attitude attitude);
mira_pose mira_orbit_true_pose(const mira_orbit *orbit, double utc_s, mira_attitude attitude);

#endif
