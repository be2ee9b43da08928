/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/surface/atmosphere.h"

#include <math.h>

mira_air mira_atmosphere_zenith(const mira_atmosphere_settings *settings, double surface_k)
{
    if (!settings->present)
        return (mira_air){0.0, 0.0};
    const double t = surface_k, p = settings->pressure_hpa, vapour = settings->vapour_kg_m2;
    const double oxygen_np = 1e-6 * (8033.3 - 103.999 * t + 28.2992 * p + 0.2626 * t * t +
                                     0.0064 * p * p - 0.0942 * t * p);
    const double vapour_np = 1e-6 * fmax(-151.7150 + 0.1554 * p + 3.5406 * vapour, 0.0);
    const double oxygen_colder_k = -0.7789 + 0.1376 * t - 0.0011 * p - 1.1578e-4 * t * t +
                                   1.2847e-6 * p * p - 1.1133e-5 * t * p;
    const double vapour_colder_k = 8.1637 + 2.4235e-4 * p + 0.0337 * vapour;
    const double opacity_np = oxygen_np + vapour_np;
    return (mira_air){opacity_np,
                      t - (oxygen_np * oxygen_colder_k + vapour_np * vapour_colder_k) / opacity_np};
}

mira_air_path mira_atmosphere_path(mira_air air, double incidence_rad)
{
    const double r = MIRA_ATMOSPHERE_CURVATURE, r_mu = r * cos(incidence_rad);
    const double air_mass = (2.0 * r + 1.0) / (sqrt(r_mu * r_mu + 2.0 * r + 1.0) + r_mu);
    const double transmittance = exp(-air.opacity_np * air_mass);
    return (mira_air_path){transmittance, air.radiating_k * (1.0 - transmittance)};
}
