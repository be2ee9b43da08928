/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_SURFACE_WIND_H
#define MIRA_SCENE_SURFACE_WIND_H

/* The emissivity that wind adds to the sea, foam included: the isotropic part of the Aquarius
 * version 5 model (Meissner, Wentz and Ricciardulli 2014, JGR Oceans 119; Meissner, Wentz and
 * Le Vine 2018, Remote Sensing 10, 1121). */

#include "scene/surface/fresnel.h"

/* The incidence angles of Aquarius's beams, the only ones at which the model rests on data. */
enum { MIRA_WIND_BEAMS = 3 };
static const double mira_wind_beam_deg[MIRA_WIND_BEAMS] = {29.36, 38.44, 46.29};

typedef struct {
    mira_hv beam[MIRA_WIND_BEAMS];
} mira_wind_excess;

/* wind_m_s is taken 10 m above the sea. Beyond 17 m/s the excess grows in a straight line. */
mira_wind_excess mira_wind_excess_at_beams(double wind_m_s, double sea_k);

/* At any incidence from 0 to pi/2: straight lines from an unpolarised nadir through the beams,
 * the last one prolonged. */
mira_hv mira_wind_emissivity(const mira_wind_excess *excess, double incidence_rad);

#endif
