/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/surface/waves.h"

double mira_waves_coherent_share(double wind_m_s, double mu)
{
    const double height_m = MIRA_WAVES_HEIGHT_S2_M * wind_m_s * wind_m_s;
    const double phase_rad = 4.0 * M_PI * height_m * mu / MIRA_WAVELENGTH_M;
    return exp(-phase_rad * phase_rad);
}

/* Smith's mu (1 + 2 Lambda): the area that all facets, facing or not, show along a direction. */
static double projected_area(double mu, double slope2)
{
    const double spread = sqrt(slope2 * fmax(1.0 - mu * mu, 1e-12)), a = mu / spread;
    return mu * erf(a) + spread * exp(-a * a) / sqrt(M_PI);
}

mira_hv mira_waves_glint_per_sr(double complex permittivity, double wind_m_s, mira_bistatic angles)
{
    const double mu_source = angles.mu_source, mu_viewer = angles.mu_viewer;
    if (mu_source <= 0.0 || mu_viewer <= 0.0)
        return (mira_hv){0.0, 0.0};
    /* The facets that reflect have their normal halfway between the two directions. */
    const double mu_facet = sqrt(mira_clamp((1.0 + angles.between) / 2.0, 1e-12, 1.0));
    const double cos_tilt = (mu_source + mu_viewer) / (2.0 * mu_facet);
    const double sec2_tilt = 1.0 / (cos_tilt * cos_tilt);
    const double slope2 = MIRA_WAVES_CALM_SLOPE2 + MIRA_WAVES_SLOPE2_S_M * wind_m_s;
    const double facets_per_sr =
        exp((1.0 - sec2_tilt) / slope2) * sec2_tilt * sec2_tilt / (M_PI * slope2);
    const double lit_and_seen_over_mu = 2.0 * mu_source /
                                        (mu_source * projected_area(mu_viewer, slope2) +
                                         mu_viewer * projected_area(mu_source, slope2));
    const double scattered = 1.0 - mira_waves_coherent_share(wind_m_s, mu_source);
    const double per_sr = scattered * facets_per_sr * lit_and_seen_over_mu / 4.0;
    const mira_hv reflectivity = mira_fresnel_reflectivity(permittivity, acos(mu_facet));
    return (mira_hv){per_sr * reflectivity.h, per_sr * reflectivity.v};
}
