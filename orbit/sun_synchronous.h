/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_ORBIT_SUN_SYNCHRONOUS_H
#define MIRA_ORBIT_SUN_SYNCHRONOUS_H

/* A frozen sun-synchronous orbit, kept for ever: no drag, a perigee that stays in the north and a
 * node that keeps its mean local time. */

#include "core/base/error.h"
#include "orbit/brouwer.h"
#include "orbit/settings.h"

typedef struct {
    double epoch_utc_s;
    mira_elements mean; /* at the epoch, when node_rad is the node's longitude */
    double argument_rad_s;
} mira_sun_synchronous;

/* Finds the inclination that the altitude demands, and places the satellite at utc_s. Refuses a
 * latitude beyond its reach, and a longitude that contradicts the node's local time. */
bool mira_sun_synchronous_place(const mira_sun_synchronous_settings *settings, double utc_s,
                                mira_sun_synchronous *orbit, mira_error *err);

/* Earth-fixed. */
mira_state mira_sun_synchronous_state(const mira_sun_synchronous *orbit, double utc_s);

#endif
