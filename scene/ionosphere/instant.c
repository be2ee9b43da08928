/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/ionosphere/instant.h"

#include "core/base/utc.h"
#include "scene/ionosphere/shell.h"

/* e^3 / (8 pi^2 eps0 m^2 c f^2), for the field in nT and the content in TECU: 6781.5 degrees per
 * tesla and TECU. */
static const double rad_per_nt_tecu = 23647.98 * 1e-9 * 1e16 / (MIRA_CENTRE_HZ * MIRA_CENTRE_HZ);

static const double shell_clearance_m = 10e3;

static mira_solar_level solar_level(const mira_ionosphere *ionosphere, double year)
{
    return ionosphere->solar ? mira_solar_at(ionosphere->solar, year)
                             : mira_solar_from_sunspots(ionosphere->settings.sunspot_number);
}

void mira_ionosphere_at(const mira_ionosphere *ionosphere, double utc_s, mira_vec3 satellite_ecef_m,
                        mira_ionosphere_instant *now)
{
    const double year = mira_utc_to_year(utc_s);
    now->ionosphere = ionosphere;
    now->satellite_ecef_m = satellite_ecef_m;
    now->satellite_height_m = mira_geodetic_from_ecef(satellite_ecef_m).height_m;
    now->shell_height_m = fmin(MIRA_SHELL_HEIGHT_M, now->satellite_height_m - shell_clearance_m);

    if (ionosphere->igrf)
        mira_igrf_at(ionosphere->igrf, year, &now->gauss);
    else
        now->epochs = mira_blend_find(ionosphere->field_table->years,
                                      ionosphere->field_table->n_epochs, year);

    if (ionosphere->ionex) {
        now->ionex = mira_ionex_at(ionosphere->ionex, utc_s);
    } else if (ionosphere->iri) {
        now->iri = mira_iri_at(ionosphere->iri, utc_s, solar_level(ionosphere, year));
    } else if (ionosphere->vtec_table) {
        /* The table has one solar index, and it is IG12 that sets foF2. */
        const double sunspots = mira_solar_sunspots_for_ig(solar_level(ionosphere, year).ig);
        now->vtec_table = mira_vtec_table_at(ionosphere->vtec_table, utc_s, sunspots,
                                             now->satellite_height_m / 1e3);
    }
}

static mira_vec3 field_nt(const mira_ionosphere_instant *now, mira_vec3 pierce_ecef_m, mira_vec3 up)
{
    if (now->ionosphere->igrf)
        return mira_igrf_field_nt(&now->gauss, pierce_ecef_m);
    /* On a lowered shell the field is stronger, as a dipole's would be. */
    const double ratio =
        (MIRA_WGS84_A_M + MIRA_SHELL_HEIGHT_M) / (MIRA_WGS84_A_M + now->shell_height_m);
    return mira_vec3_scale(ratio * ratio * ratio,
                           mira_field_table_nt(now->ionosphere->field_table, now->epochs, up));
}

static double vtec_tecu(const mira_ionosphere_instant *now, mira_vec3 up, mira_vec3 field)
{
    const mira_ionosphere *ionosphere = now->ionosphere;
    if (ionosphere->ionex) {
        const mira_geodetic place = mira_shell_place(up);
        return ionosphere->settings.share_below *
               mira_ionex_tecu(&now->ionex, place.lat_rad, place.lon_rad);
    }
    if (ionosphere->iri) {
        const mira_profile profile =
            mira_iri_profile(&now->iri, up, mira_iri_dip_rad(&now->gauss, up));
        return mira_profile_content_tecu(&profile, MIRA_PROFILE_BASE_KM,
                                         now->satellite_height_m / 1e3);
    }
    return ionosphere->vtec_table ? mira_vtec_table_tecu(&now->vtec_table, up, field)
                                  : ionosphere->settings.vtec_tecu;
}

mira_faraday mira_ionosphere_pierce(const mira_ionosphere_instant *now, mira_vec3 pierce_ecef_m)
{
    const mira_vec3 up = mira_shell_up(now->shell_height_m, pierce_ecef_m);
    const mira_vec3 field = field_nt(now, pierce_ecef_m, up);
    const mira_vec3 ray = mira_vec3_sub(now->satellite_ecef_m, pierce_ecef_m);
    /* (B . k) sec(zenith) = (B . k) / (up . k), whatever the length of k. */
    const double rad_per_tecu =
        rad_per_nt_tecu * mira_vec3_dot(field, ray) / mira_vec3_dot(up, ray);
    const double vtec = vtec_tecu(now, up, field);
    return (mira_faraday){rad_per_tecu * vtec, vtec, rad_per_tecu};
}

mira_faraday mira_ionosphere_along(const mira_ionosphere_instant *now, mira_vec3 look_ecef)
{
    const mira_vec3 start = mira_shell_shrink(now->shell_height_m, now->satellite_ecef_m);
    const mira_vec3 step = mira_shell_shrink(now->shell_height_m, look_ecef);
    const double outside = mira_vec3_dot(start, start) - 1.0, inward = -mira_vec3_dot(start, step);
    const double discriminant = inward * inward - mira_vec3_dot(step, step) * outside;
    if (!(inward > 0.0 && discriminant > 0.0))
        return (mira_faraday){0};
    const double steps = outside / (inward + sqrt(discriminant));
    return mira_ionosphere_pierce(now, mira_vec3_mix(1.0, now->satellite_ecef_m, steps, look_ecef));
}

mira_faraday mira_ionosphere_ray(const mira_ionosphere *ionosphere, double utc_s,
                                 mira_vec3 ground_ecef_m, mira_vec3 satellite_ecef_m)
{
    if (ionosphere->settings.model == MIRA_IONOSPHERE_NONE)
        return (mira_faraday){0};
    mira_ionosphere_instant now;
    mira_ionosphere_at(ionosphere, utc_s, satellite_ecef_m, &now);
    return mira_ionosphere_along(&now, mira_vec3_sub(ground_ecef_m, satellite_ecef_m));
}
