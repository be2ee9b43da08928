/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_ORBIT_BROUWER_H
#define MIRA_ORBIT_BROUWER_H

/* Motion in the Earth's zonal field: Brouwer's (1959) theory, cut down for small eccentricity as in
 * SGP4 (Hoots and Roehrich 1980). The sun-synchronous model and SGP4 both stand on it. */

#include "orbit/state.h"

typedef struct {
    double gm_m3_s2, radius_m, j2, j4;
} mira_gravity;

extern const mira_gravity mira_wgs84_gravity;

/* The attraction of the central term and J2, in any axes whose z is the pole. */
mira_vec3 mira_gravity_m_s2(const mira_gravity *gravity, mira_vec3 position_m);

/* Mean elements, in a form that is regular for circular orbits. */
typedef struct {
    double semi_major_m, inclination_rad, node_rad;
    double e_cos, e_sin; /* eccentricity times the cosine and sine of the argument of perigee */
    double argument_rad; /* mean argument of latitude: mean anomaly plus argument of perigee */
} mira_elements;

/* Secular rates, rad/s: to second order in J2 and first in J4. */
typedef struct {
    double anomaly, perigee, node;
} mira_drift;

mira_drift mira_brouwer_drift(const mira_gravity *gravity, const mira_elements *mean);

/* The inertial state, with the short-period terms of J2. The eccentricity must be below 1. */
mira_state mira_brouwer_state(const mira_gravity *gravity, const mira_elements *mean);

#endif
