/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/surface/fresnel.h"

#include "core/base/units.h"

mira_hv mira_fresnel_reflectivity(double complex permittivity, double incidence_rad)
{
    const double mu = cos(incidence_rad);
    const double complex root = csqrt(permittivity - 1.0 + mu * mu);
    return (mira_hv){
        .h = mira_abs2(mu - root) / mira_abs2(mu + root),
        .v = mira_abs2(permittivity * mu - root) / mira_abs2(permittivity * mu + root),
    };
}
