/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_SURFACE_WAVES_H
#define MIRA_SCENE_SURFACE_WAVES_H

/* How waves share out what the sea reflects of a distant source: a mirror image, and a glint.
 * The two shares sum to one, less what the waves shadow near the horizon. */

#include "core/base/units.h"
#include "scene/surface/fresnel.h"

/* The rms height of a fully developed sea is this times the square of the wind at 10 m
 * (Pierson and Moskowitz 1964). */
#define MIRA_WAVES_HEIGHT_S2_M 6.15e-3

/* The total mean square slope is the first plus the second times the wind: Cox and Munk's (1954),
 * times the 0.45 that Katzberg, Torres and Ganoe (2006) found for the waves that L-band sees. */
#define MIRA_WAVES_CALM_SLOPE2 (0.45 * 3e-3)
#define MIRA_WAVES_SLOPE2_S_M (0.45 * 5.08e-3)

/* The share of the reflected power that stays in the mirror image (Ament 1953): 1 in a calm, and
 * at nadir under 1e-4 from 3 m/s on. `mu` is the cosine of the incidence angle. */
double mira_waves_coherent_share(double wind_m_s, double mu);

/* Cosines of angles at a point of the sea. */
typedef struct {
    double mu_source, mu_viewer; /* from the vertical */
    double between;              /* between the directions to the source and to the viewer */
} mira_bistatic;

/* The brightness of the glint for an unpolarised source of 1 K sr, in 1/sr: geometric optics on
 * facets with isotropic Gaussian slopes, with the shadowing of Smith (1967). H is perpendicular to
 * the plane that holds the source and the viewer. Zero if either is below the horizon. */
mira_hv mira_waves_glint_per_sr(double complex permittivity, double wind_m_s, mira_bistatic angles);

#endif
