/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_ORBIT_SGP4_H
#define MIRA_ORBIT_SGP4_H

/* SGP4 for near-Earth element sets, over WGS 72: the equations of Hoots and Roehrich (1980,
 * Spacetrack Report 3) as revised by Vallado, Crawford, Hujsak and Kelso (2006). */

#include "core/base/error.h"
#include "orbit/brouwer.h"

typedef struct {
    double epoch_utc_s;
    double inclination_rad, node_rad, eccentricity, perigee_rad, anomaly_rad;
    double motion_rad_s; /* Kozai's mean motion, as published */
    double bstar;        /* drag term, per Earth radius */
} mira_element_set;

typedef struct {
    mira_element_set set;
    double semi_major_m; /* Brouwer's */
    mira_drift drift;

    /* Drag. The polynomials are in seconds since the epoch, constant term first. */
    double shrink[5];   /* square root of the semi-major axis over its value at the epoch */
    double lead_rad[6]; /* advance along the track */
    double node_rad_s2, perigee_rad_s, eccentricity_per_s;
    double eta, anomaly_swing_rad, eccentricity_swing;
} mira_sgp4;

/* Refuses a deep-space set (a period of 225 minutes or more). */
bool mira_sgp4_prepare(const mira_element_set *set, mira_sgp4 *sgp4, mira_error *err);

/* Height of the mean perigee over the equatorial radius; -INFINITY once the drag series have left
 * their range. The state means something only if this has stayed positive since the epoch. */
double mira_sgp4_perigee_m(const mira_sgp4 *sgp4, double utc_s);

/* In the axes of the true equator and mean equinox (TEME). */
mira_state mira_sgp4_state(const mira_sgp4 *sgp4, double utc_s);

#endif
