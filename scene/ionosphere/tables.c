/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/ionosphere/tables.h"

#include "core/base/utc.h"
#include "scene/ionosphere/shell.h"

const double mira_vtec_sunspots[MIRA_VTEC_LEVELS] = {0.0, 90.0, 180.0};
const double mira_vtec_ceilings_km[MIRA_VTEC_CEILINGS] = {300.0, 450.0, 760.0, 2000.0};

/* Weights of the nodes -1, 0, 1 and 2 for t from 0 to 1 (Keys 1981): the slope is continuous. */
static void cubic_weights(double t, double weights[4])
{
    const double s = 1.0 - t;
    weights[0] = -0.5 * t * s * s;
    weights[1] = 1.0 + t * t * (1.5 * t - 2.5);
    weights[2] = 1.0 + s * s * (1.5 * s - 2.5);
    weights[3] = -0.5 * s * t * t;
}

mira_vec3 mira_field_table_nt(const mira_field_table *table, mira_blend epochs, mira_vec3 up)
{
    const mira_geodetic place = mira_shell_place(up);
    const double y = fmax(mira_degrees(place.lat_rad) + 90.0, 0.0) / MIRA_FIELD_STEP_DEG;
    const double x = fmax(mira_degrees(place.lon_rad) + 360.0, 180.0) / MIRA_FIELD_STEP_DEG;
    double by_row[4], by_column[4], sum[3] = {0.0};
    cubic_weights(y - (int)y, by_row);
    cubic_weights(x - (int)x, by_column);

    for (int i = 0; i < 4; i++) {
        int row = (int)y + i - 1, first = (int)x - 1;
        if (row < 0 || row >= MIRA_FIELD_ROWS) { /* over the pole, and down the other side */
            row = row < 0 ? -row : 2 * (MIRA_FIELD_ROWS - 1) - row;
            first += MIRA_FIELD_COLUMNS / 2;
        }
        for (int j = 0; j < 4; j++) {
            const int column = (first + j) % MIRA_FIELD_COLUMNS;
            const int16_t *before = table->xyz[epochs.before][row][column];
            const int16_t *after = table->xyz[epochs.after][row][column];
            for (int axis = 0; axis < 3; axis++)
                sum[axis] += by_row[i] * by_column[j] *
                             mira_blend_mix(epochs.weight, before[axis], after[axis]);
        }
    }
    return mira_vec3_scale(MIRA_FIELD_UNIT_NT, (mira_vec3){sum[0], sum[1], sum[2]});
}

/* The parabola through the three levels. */
static double level_weight(int level, double sunspots)
{
    double weight = 1.0;
    for (int other = 0; other < MIRA_VTEC_LEVELS; other++)
        if (other != level)
            weight *= (sunspots - mira_vtec_sunspots[other]) /
                      (mira_vtec_sunspots[level] - mira_vtec_sunspots[other]);
    return weight;
}

/* Between the table's ceilings, and beyond them, the content grows as in a typical profile. Returns
 * the lower of the two ceilings that the weights belong to. */
static size_t ceiling_weights(double ceiling_km, double weights[2])
{
    static const mira_profile typical = {
        .peak_km = 310.0, .peak_m3 = 1.0, .bottom_km = 30.0, .top_km = 50.0};
    const mira_blend at = mira_blend_find(mira_vtec_ceilings_km, MIRA_VTEC_CEILINGS, ceiling_km);
    const double low = sqrt(mira_profile_content_tecu(&typical, MIRA_PROFILE_BASE_KM,
                                                      mira_vtec_ceilings_km[at.before]));
    const double high = sqrt(
        mira_profile_content_tecu(&typical, MIRA_PROFILE_BASE_KM, mira_vtec_ceilings_km[at.after]));
    const double wanted =
        sqrt(mira_profile_content_tecu(&typical, MIRA_PROFILE_BASE_KM, ceiling_km));
    const double nearest = mira_clamp(wanted, low, high), weight = (nearest - low) / (high - low);
    weights[0] = (1.0 - weight) * wanted / nearest;
    weights[1] = weight * wanted / nearest;
    return at.before;
}

mira_vtec_instant mira_vtec_table_at(const mira_vtec_table *table, double utc_s, double sunspots,
                                     double ceiling_km)
{
    const mira_blend months = mira_iri_months(utc_s);
    double terms[MIRA_FOF2_TERMS], by_ceiling[2];
    mira_series_terms(mira_utc_to_date(utc_s).second_of_day, terms);
    const size_t lower = ceiling_weights(ceiling_km, by_ceiling);

    mira_vtec_instant now = {{0.0}};
    for (int side = 0; side < 2; side++)
        for (int level = 0; level < MIRA_VTEC_LEVELS; level++) {
            const size_t month = side ? months.after : months.before;
            const double weight =
                (side ? months.weight : 1.0 - months.weight) * level_weight(level, sunspots);
            for (size_t i = 0; i < 2; i++)
                mira_series_add(&mira_series_fof2, table->root_tecu[month][level][lower + i], terms,
                                weight * by_ceiling[i], now.amplitudes);
        }
    return now;
}

double mira_vtec_table_coordinate(mira_vec3 up, mira_vec3 field)
{
    const double rounding = 0.2 * 0.2;
    const double down = -mira_vec3_dot(field, up) / mira_vec3_norm(field);
    const double dip_rad = asin(down / sqrt(1.0 + rounding));
    return mira_series_sin_modip(dip_rad, sqrt(up.x * up.x + up.y * up.y + rounding));
}

double mira_vtec_table_tecu(const mira_vtec_instant *now, mira_vec3 up, mira_vec3 field)
{
    const double root = mira_series_value(&mira_series_fof2, now->amplitudes, up,
                                          mira_vtec_table_coordinate(up, field));
    return root * root;
}
