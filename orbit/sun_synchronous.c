/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "orbit/sun_synchronous.h"

#include "orbit/geometry.h"

static const double mean_sun_rad_s = 2.0 * M_PI / (365.2422 * MIRA_DAY_S);
static const double dawn_h = 6.0;
static const double longitude_tolerance_deg = 0.01;

mira_state mira_sun_synchronous_state(const mira_sun_synchronous *orbit, double utc_s)
{
    const double elapsed_s = utc_s - orbit->epoch_utc_s;
    mira_elements mean = orbit->mean;
    mean.argument_rad += orbit->argument_rad_s * elapsed_s;
    /* Greenwich gains one turn a day on the mean Sun, and so on the node. */
    const double greenwich_rad = 2.0 * M_PI * fmod(elapsed_s, MIRA_DAY_S) / MIRA_DAY_S;
    return mira_state_to_ecef(mira_brouwer_state(&mira_wgs84_gravity, &mean), greenwich_rad);
}

static void follow_the_sun(mira_sun_synchronous *orbit)
{
    /* The node's rate is proportional to cos i within 0.5 %, so each pass gains two digits. */
    mira_elements *mean = &orbit->mean;
    mean->inclination_rad = mira_radians(100.0);
    for (int i = 0; i < 6; i++) {
        const double excess = mira_brouwer_drift(&mira_wgs84_gravity, mean).node / mean_sun_rad_s;
        mean->inclination_rad = acos(cos(mean->inclination_rad) / excess);
    }
    const mira_drift drift = mira_brouwer_drift(&mira_wgs84_gravity, mean);
    orbit->argument_rad_s = drift.anomaly + drift.perigee;
}

static mira_geodetic place_at(mira_elements mean, double argument_rad)
{
    mean.argument_rad = argument_rad;
    return mira_geodetic_from_ecef(mira_brouwer_state(&mira_wgs84_gravity, &mean).position_m);
}

static bool set_latitude(const mira_sun_synchronous_settings *settings, mira_elements *mean,
                         mira_error *err)
{
    const double wanted_rad = mira_radians(settings->latitude_deg);
    double south_rad = settings->direction == MIRA_ORBIT_ASCENDING ? -M_PI_2 : 3.0 * M_PI_2;
    double north_rad = M_PI_2;
    const double reach_rad = place_at(*mean, wanted_rad < 0.0 ? south_rad : north_rad).lat_rad;
    if (!(fabs(wanted_rad) <= fabs(reach_rad)))
        return mira_reject(err, "orbit.latitude_deg is %g; this orbit reaches no further than %.2f",
                           settings->latitude_deg, trunc(100.0 * mira_degrees(reach_rad)) / 100.0);
    for (int i = 0; i < 50; i++) {
        mean->argument_rad = 0.5 * (south_rad + north_rad);
        if (place_at(*mean, mean->argument_rad).lat_rad < wanted_rad)
            south_rad = mean->argument_rad;
        else
            north_rad = mean->argument_rad;
    }
    return true;
}

static bool set_longitude(const mira_sun_synchronous_settings *settings, double utc_s,
                          mira_elements *mean, mira_error *err)
{
    const bool time_given = !isnan(settings->node_local_time_h);
    const double local_h = time_given ? settings->node_local_time_h : dawn_h;
    mean->node_rad = mira_radians(15.0 * (local_h - fmod(utc_s, MIRA_DAY_S) / 3600.0));
    if (isnan(settings->longitude_deg))
        return true;

    const double found_deg = mira_degrees(place_at(*mean, mean->argument_rad).lon_rad);
    const double shift_deg = remainder(settings->longitude_deg - found_deg, 360.0);
    if (time_given && fabs(shift_deg) > longitude_tolerance_deg)
        return mira_reject(err,
                           "orbit.longitude_deg is %g, but orbit.node_local_time_h = %g puts the "
                           "satellite at %.3f at the start; give only one of them, or start %.0f s "
                           "%s to have both",
                           settings->longitude_deg, local_h, found_deg,
                           fabs(shift_deg) / 360.0 * MIRA_DAY_S,
                           shift_deg > 0.0 ? "earlier" : "later");
    mean->node_rad += mira_radians(shift_deg);
    return true;
}

bool mira_sun_synchronous_place(const mira_sun_synchronous_settings *settings, double utc_s,
                                mira_sun_synchronous *orbit, mira_error *err)
{
    *orbit = (mira_sun_synchronous){
        .epoch_utc_s = utc_s,
        .mean = {.semi_major_m = MIRA_WGS84_A_M + 1e3 * settings->altitude_km,
                 .e_sin = settings->eccentricity},
    };
    follow_the_sun(orbit);
    return set_latitude(settings, &orbit->mean, err) &&
           set_longitude(settings, utc_s, &orbit->mean, err);
}
