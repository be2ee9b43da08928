/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_SURFACE_DIELECTRIC_H
#define MIRA_SCENE_SURFACE_DIELECTRIC_H

/* The two mechanisms from which every permittivity of water is built, at the centre frequency.
 * Permittivities are relative, e' - j e'' with e'' >= 0. */

#include "core/base/units.h"

#define MIRA_VACUUM_PERMITTIVITY_F_M 8.854187817e-12

/* Of water, far above its relaxation frequency (Lane and Saxton 1952). */
#define MIRA_WATER_OPTICAL_PERMITTIVITY 4.9

/* Debye's relaxation, by which the permittivity falls by `step` from low to high frequencies. */
static inline double complex mira_dielectric_relaxation(double step, double time_s)
{
    const double x = 2.0 * M_PI * MIRA_CENTRE_HZ * time_s;
    return step / (1.0 + x * x) * (1.0 - I * x);
}

static inline double complex mira_dielectric_conduction(double conductivity_s_m)
{
    return -I * (conductivity_s_m / (2.0 * M_PI * MIRA_CENTRE_HZ * MIRA_VACUUM_PERMITTIVITY_F_M));
}

/* Water with one relaxation and dissolved ions. */
static inline double complex mira_dielectric_water(double static_permittivity, double time_s,
                                                   double conductivity_s_m)
{
    const double optical = MIRA_WATER_OPTICAL_PERMITTIVITY;
    return optical + mira_dielectric_relaxation(static_permittivity - optical, time_s) +
           mira_dielectric_conduction(conductivity_s_m);
}

/* The static permittivity of pure water (Klein and Swift 1977). */
static inline double mira_dielectric_pure_water(double celsius)
{
    return 87.134 + celsius * (-0.1949 + celsius * (-1.276e-2 + celsius * 2.491e-4));
}

#endif
