/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/maps/map.h"

#include "core/base/pool.h"
#include "scene/maps/quantity.h"
#include "scene/maps/raster.h"

struct mira_map {
    mira_pool pool;
    const mira_quantity_info *info;
    double constant; /* if there are no layers */

    /* The first covers the globe. A second, a user's region, lies on top of it. */
    mira_raster layers[2];
    size_t n_layers;
};

static bool load_number(mira_map *map, double value, mira_error *err)
{
    const mira_quantity_info *info = map->info;
    map->constant = value;
    return (value >= info->min && value <= info->max) ||
           mira_reject(err, "%s is %g; expected %g to %g%s%s", info->name, value, info->min,
                       info->max, *info->unit ? " " : "", info->unit);
}

mira_map *mira_map_load(mira_map_quantity quantity, const mira_map_source *source,
                        double first_utc_s, double last_utc_s, const mira_log *log, mira_error *err)
{
    (void)first_utc_s, (void)last_utc_s, (void)log;
    mira_map *map = mira_pool_object(sizeof *map, "a map", err);
    if (!map)
        return NULL;
    map->info = mira_map_quantity_info(quantity);
    if (source->kind == MIRA_MAP_NUMBER ? load_number(map, source->value, err)
                                        : mira_reject(err, "%s must be a number", map->info->name))
        return map;
    mira_map_destroy(map);
    return NULL;
}

void mira_map_destroy(mira_map *map)
{
    if (map)
        mira_pool_release(&map->pool);
}

bool mira_map_is_constant(const mira_map *map)
{
    return map->n_layers == 0;
}

double mira_map_time_step_s(const mira_map *map)
{
    double step_s = INFINITY;
    for (const mira_raster *layer = map->layers; layer < map->layers + map->n_layers; layer++)
        for (size_t t = 1; t < layer->n_times; t++)
            step_s = fmin(step_s, layer->times_utc_s[t] - layer->times_utc_s[t - 1]);
    return step_s;
}

double mira_map_resolution_rad(const mira_map *map)
{
    double finest_deg = 180.0;
    for (const mira_raster *layer = map->layers; layer < map->layers + map->n_layers; layer++)
        finest_deg = fmin(finest_deg, fmin(mira_axis_spacing_deg(&layer->lat),
                                           mira_axis_spacing_deg(&layer->lon)));
    return mira_radians(finest_deg);
}

double mira_map_value(const mira_map *map, double utc_s, double lat_rad, double lon_rad)
{
    if (mira_map_is_constant(map))
        return map->constant;
    const double lat_deg = mira_degrees(lat_rad), lon_deg = mira_degrees(lon_rad);
    const bool on_top = map->n_layers > 1 && mira_raster_covers(&map->layers[1], lat_deg, lon_deg);
    return mira_raster_value(&map->layers[on_top], utc_s, lat_deg, lon_deg);
}

/* The weights of a cell add up to 1 only within rounding, which could carry a fraction past 1. */
static void keep_in_range(float *values, size_t n, float min, float max)
{
    for (size_t i = 0; i < n; i++)
        values[i] = values[i] < min ? min : values[i] > max ? max : values[i];
}

bool mira_map_fill(const mira_map *map, double utc_s, size_t n_lat, size_t n_lon, float *values,
                   mira_error *err)
{
    if (mira_map_is_constant(map))
        for (size_t i = 0; i < n_lat * n_lon; i++)
            values[i] = (float)map->constant;
    for (size_t k = 0; k < map->n_layers; k++)
        if (!mira_raster_paint(&map->layers[k], utc_s, n_lat, n_lon, values, err))
            return false;
    keep_in_range(values, n_lat * n_lon, (float)map->info->min, (float)map->info->max);
    return true;
}
