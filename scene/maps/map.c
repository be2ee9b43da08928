/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/maps/map.h"

#include <netcdf.h>
#include <stdio.h>

#include "core/base/embed.h"
#include "core/base/ncinput.h"
#include "scene/maps/gaps.h"
#include "scene/maps/reader.h"

MIRA_EMBED(built_in_maps, "data/maps.nc");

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

/* The built-in maps have no gaps. */
static bool load_built_in(mira_map *map, mira_map_request request, mira_error *err)
{
    mira_map_source source = {.file = "built-in maps"};
    snprintf(source.variable, sizeof source.variable, "%s", request.quantity->built_in);
    request.source = &source;
    int ncid;
    if (!mira_nc_open_embedded(built_in_maps, built_in_maps_end, &ncid, err))
        return false;
    const bool ok = mira_map_read(ncid, &request, &map->pool, &map->layers[map->n_layers++], err);
    nc_close(ncid);
    return ok;
}

typedef struct {
    bool has_gaps, has_zeros;
} census;

static census take_census(const mira_raster *raster)
{
    const float packed_zero = 1e-4F;
    census found = {false, false};
    for (size_t t = 0; t < raster->n_times; t++)
        for (size_t i = 0; i < raster->lat.n * raster->lon.n; i++) {
            found.has_gaps |= isnan(raster->fields[t][i]) != 0;
            found.has_zeros |= raster->fields[t][i] < packed_zero;
        }
    return found;
}

/* Sets the gaps to the values of another raster, or to zero if there is none. */
static void patch_gaps(const mira_raster *raster, const mira_raster *from)
{
    for (size_t t = 0; t < raster->n_times; t++) {
        float *cell = raster->fields[t];
        for (size_t i = 0; i < raster->lat.n; i++)
            for (size_t j = 0; j < raster->lon.n; j++, cell++)
                if (isnan(*cell))
                    *cell = from ? mira_raster_value(from, raster->times_utc_s[t],
                                                     raster->lat.centres_deg[i],
                                                     raster->lon.centres_deg[j])
                                 : 0.0;
    }
}

static bool fill_gaps(mira_map *map, const mira_map_request *request, const mira_raster *raster,
                      mira_error *err)
{
    const mira_map_source *source = request->source;
    const census found = take_census(raster);
    if (!found.has_gaps)
        return true;
    if (request->quantity->may_omit_zeros && !found.has_zeros) {
        mira_warn(request->log, "%s: %s has gaps but no zeros, so its gaps are taken as zero",
                  source->file, source->variable);
        patch_gaps(raster, NULL);
        return true;
    }
    /* A gap in a land mask is no coast: its neighbours would turn Antarctica into sea. */
    if (request->quantity == mira_quantity_of(MIRA_MAP_LAND_FRACTION)) {
        mira_warn(request->log, "%s: %s has gaps, where the built-in land fraction serves",
                  source->file, source->variable);
        if (map->n_layers == 0 && !load_built_in(map, *request, err))
            return false;
        patch_gaps(raster, &map->layers[0]);
        return true;
    }
    for (size_t t = 0; t < raster->n_times; t++)
        if (!mira_gaps_fill(raster, raster->fields[t], err))
            return false;
    return true;
}

static bool load_file(mira_map *map, const mira_map_request *request, mira_error *err)
{
    const mira_map_source *source = request->source;
    int ncid;
    if (!mira_nc_open(source->file, &ncid, err))
        return false;
    mira_raster raster;
    const bool is_read = mira_map_read(ncid, request, &map->pool, &raster, err);
    nc_close(ncid);
    if (!is_read)
        return false;

    const bool is_global = raster.lat.is_whole && raster.lon.is_whole;
    if ((!is_global && !load_built_in(map, *request, err)) ||
        !fill_gaps(map, request, &raster, err))
        return false;
    map->n_layers = is_global ? 1 : 2;
    map->layers[map->n_layers - 1] = raster;
    if (!is_global)
        mira_warn(request->log,
                  "%s: %s covers latitudes %g to %g and longitudes %g to %g; elsewhere the "
                  "built-in %s serves",
                  source->file, source->variable, raster.lat.edges_deg[0],
                  raster.lat.edges_deg[raster.lat.n], raster.lon.edges_deg[0],
                  raster.lon.edges_deg[raster.lon.n], map->info->name);
    return true;
}

mira_map *mira_map_load(mira_map_quantity quantity, const mira_map_source *source,
                        double first_utc_s, double last_utc_s, const mira_log *log, mira_error *err)
{
    mira_map *map = mira_pool_object(sizeof *map, "a map", err);
    if (!map)
        return NULL;
    map->info = mira_map_quantity_info(quantity);
    const mira_map_request request = {mira_quantity_of(quantity), source, first_utc_s, last_utc_s,
                                      log};
    if (source->kind == MIRA_MAP_NUMBER ? load_number(map, source->value, err)
        : source->kind == MIRA_MAP_FILE ? load_file(map, &request, err)
                                        : load_built_in(map, request, err))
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

static bool axis_lies_on(const mira_axis *axis, double origin_deg, double step_deg)
{
    for (size_t i = 0; i < axis->n; i++)
        if (fabs(remainder(axis->centres_deg[i] - origin_deg, step_deg)) > 1e-3 * step_deg)
            return false;
    return true;
}

bool mira_map_lies_on(const mira_map *map, double step_deg)
{
    for (const mira_raster *layer = map->layers; layer < map->layers + map->n_layers; layer++)
        if (!axis_lies_on(&layer->lat, -90.0, step_deg) ||
            !axis_lies_on(&layer->lon, -180.0, step_deg))
            return false;
    return true;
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
