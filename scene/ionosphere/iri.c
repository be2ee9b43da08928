/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/ionosphere/iri.h"

#include <stdio.h>

#include "core/base/utc.h"
#include "scene/ionosphere/fields.h"
#include "scene/ionosphere/shell.h"

enum {
    FOF2_MAP = MIRA_FOF2_FUNCTIONS * MIRA_FOF2_TERMS,
    M3000_MAP = MIRA_M3000_FUNCTIONS * MIRA_M3000_TERMS,
};

/* Fortran's (1X,4E15.8): foF2 at both solar levels, then, in a CCIR file, M(3000)F2 at both. */
static bool read_maps(const mira_text *text, mira_fof2_maps kind, int month, mira_iri *iri,
                      mira_error *err)
{
    const size_t count = 2 * FOF2_MAP + (kind == MIRA_FOF2_CCIR ? 2 * M3000_MAP : 0);
    mira_fields at = {.text = text};
    mira_fields_skip_title(&at);
    for (size_t i = 0; i < count; i++) {
        if (i % 4 == 0) {
            if (!mira_fields_more(&at))
                return mira_reject(err, "%s: is cut short after %zu of %zu coefficients",
                                   mira_text_path(text), i, count);
            mira_fields_skip_margin(&at, 1);
        }
        double value = 0.0;
        if (!mira_fields_fixed(&at, 1, 15, &value, err))
            return false;
        if (fabs(value) > 1e5)
            return mira_text_reject(text, at.line, err, "%g is too large for a coefficient", value);
        if (i % 4 == 3 && !mira_fields_end_line(&at, err))
            return false;
        if (i < 2 * FOF2_MAP)
            iri->fof2[month][i / FOF2_MAP][i % FOF2_MAP] = value;
        else
            iri->m3000[month][(i - 2 * FOF2_MAP) / M3000_MAP][(i - 2 * FOF2_MAP) % M3000_MAP] =
                value;
    }
    if (mira_fields_more(&at))
        return mira_text_reject(text, at.line, err,
                                "more than the %zu coefficients that this kind of file holds",
                                count);
    return true;
}

bool mira_iri_read_month(const char *path, mira_fof2_maps kind, int month, mira_iri *iri,
                         mira_error *err)
{
    mira_text *text = mira_text_read(path, err);
    const bool ok = text && read_maps(text, kind, month, iri, err);
    mira_text_destroy(text);
    return ok;
}

static bool read_year(const char *folder, mira_fof2_maps kind, mira_iri *iri, mira_error *err)
{
    for (int month = 0; month < MIRA_MONTHS; month++) {
        char path[MIRA_PATH_MAX + MIRA_NAME_MAX];
        snprintf(path, sizeof path, "%s/%s%d.asc", folder, kind == MIRA_FOF2_CCIR ? "ccir" : "ursi",
                 month + 11);
        if (!mira_iri_read_month(path, kind, month, iri, err))
            return false;
    }
    return true;
}

bool mira_iri_read(const char *folder, mira_fof2_maps maps, mira_iri *iri, mira_error *err)
{
    return read_year(folder, MIRA_FOF2_CCIR, iri, err) &&
           (maps == MIRA_FOF2_CCIR || read_year(folder, maps, iri, err));
}

double mira_iri_mid_month_utc_s(int year, int month)
{
    const int months = MIRA_MONTHS * year + month;
    month = months % MIRA_MONTHS;
    return mira_utc_from_date(
        (mira_date){months / MIRA_MONTHS, month + 1, month == 1 ? 14 : 15, 0.5 * MIRA_DAY_S});
}

mira_blend mira_iri_months(double utc_s)
{
    const mira_date date = mira_utc_to_date(utc_s);
    const int month =
        date.month - (utc_s < mira_iri_mid_month_utc_s(date.year, date.month - 1) ? 2 : 1);
    const double before_s = mira_iri_mid_month_utc_s(date.year, month);
    const double after_s = mira_iri_mid_month_utc_s(date.year, month + 1);
    return (mira_blend){(month + MIRA_MONTHS) % MIRA_MONTHS, (month + 1) % MIRA_MONTHS,
                        (utc_s - before_s) / (after_s - before_s)};
}

/* The Astronomical Almanac's short formula. The E layer needs the Sun to a degree only, and the
 * full ephemeris would cost many times the rest of a ray. */
static mira_vec3 rough_sun_ecef(double utc_s)
{
    const double days = utc_s / MIRA_DAY_S - 0.5, obliquity = mira_radians(23.439);
    const double anomaly = mira_radians(357.528 + 0.9856003 * days);
    const double longitude = mira_radians(280.460 + 0.9856474 * days + 1.915 * sin(anomaly));
    const mira_vec3 sun = {cos(longitude), sin(longitude) * cos(obliquity),
                           sin(longitude) * sin(obliquity)};
    return mira_vec3_rotate(sun, (mira_vec3){0.0, 0.0, -1.0},
                            mira_radians(280.461 + 360.9856474 * days));
}

mira_iri_instant mira_iri_at(const mira_iri *iri, double utc_s, mira_solar_level level)
{
    const double second_of_day = mira_utc_to_date(utc_s).second_of_day;
    const mira_blend months = mira_iri_months(utc_s - second_of_day + 0.5 * MIRA_DAY_S);
    double terms[MIRA_FOF2_TERMS];
    mira_series_terms(second_of_day, terms);

    mira_iri_instant now = {.sunspots = level.sunspots, .sun_ecef = rough_sun_ecef(utc_s)};
    now.sun_lat_rad = asin(now.sun_ecef.z);
    const double by_ig[] = {1.0 - level.ig / 100.0, level.ig / 100.0};
    const double by_sunspots[] = {1.0 - level.sunspots / 100.0, level.sunspots / 100.0};
    for (int side = 0; side < 2; side++) {
        const size_t month = side ? months.after : months.before;
        const double weight = side ? months.weight : 1.0 - months.weight;
        for (int i = 0; i < 2; i++) {
            mira_series_add(&mira_series_fof2, iri->fof2[month][i], terms, weight * by_ig[i],
                            now.fof2);
            mira_series_add(&mira_series_m3000, iri->m3000[month][i], terms,
                            weight * by_sunspots[i], now.m3000);
        }
    }
    return now;
}

double mira_iri_dip_rad(const mira_gauss *gauss, mira_vec3 up)
{
    return mira_series_dip_rad(mira_igrf_field_nt(gauss, mira_shell_point_ecef_m(300e3, up)), up);
}

mira_sounding mira_iri_sounding(const mira_iri_instant *now, mira_vec3 up, double dip_rad)
{
    const double cos_lat = sqrt(up.x * up.x + up.y * up.y), lat_rad = atan2(up.z, cos_lat);
    const double sin_modip = mira_series_sin_modip(dip_rad, cos_lat + now->cusp_nudge);
    const double zenith_rad = acos(mira_clamp(mira_vec3_dot(up, now->sun_ecef), -1.0, 1.0));
    return (mira_sounding){
        .fof2_mhz = mira_series_value(&mira_series_fof2, now->fof2, up, sin_modip),
        .foe_mhz = mira_profile_foe_mhz(lat_rad, zenith_rad, fabs(lat_rad - now->sun_lat_rad),
                                        now->sunspots),
        .m3000 = mira_series_value(&mira_series_m3000, now->m3000, up, sin_modip)};
}

mira_profile mira_iri_profile(const mira_iri_instant *now, mira_vec3 up, double dip_rad)
{
    return mira_profile_from_sounding(mira_iri_sounding(now, up, dip_rad), dip_rad, now->sunspots);
}
