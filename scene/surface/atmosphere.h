/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_SURFACE_ATMOSPHERE_H
#define MIRA_SCENE_SURFACE_ATMOSPHERE_H

/* The clear atmosphere at the centre frequency, as one unpolarised layer above sea level: the
 * regression used for SMOS ocean salinity, with the coefficients of the CIMR Level-2 salinity
 * algorithm document. */

#include <stdbool.h>

typedef struct {
    bool present;
    double pressure_hpa;
    double vapour_kg_m2;
} mira_atmosphere_settings;

/* The Earth's radius over the layer's depth, which is twice the 5 km scale height of oxygen's
 * absorption. Such a shell has the air mass of the exponential profile to second order. */
#define MIRA_ATMOSPHERE_CURVATURE 637.1

/* Straight up through the layer. Both are zero if there is no atmosphere. */
typedef struct {
    double opacity_np;
    double radiating_k; /* the mean temperature, weighted by absorption */
} mira_air;

/* surface_k is the air's temperature at the ground, 200 to 330 K. */
mira_air mira_atmosphere_zenith(const mira_atmosphere_settings *settings, double surface_k);

typedef struct {
    double transmittance;
    double emitted_k; /* upwards and downwards alike */
} mira_air_path;

/* Along a straight ray with an incidence of 0 to pi/2 at the ground. The air mass is within 0.3 %
 * of sec(incidence) up to 60 degrees, and 36 at the horizon. */
mira_air_path mira_atmosphere_path(mira_air air, double incidence_rad);

#endif
