/* SPDX-License-Identifier: GPL-3.0-or-later */
/* mira_scene_render and mira_scene_outline: the same rays, shaded or merely counted. */

#include <string.h>

#include "orbit/site.h"
#include "scene/horizon.h"
#include "scene/parts.h"
#include "scene/render/shade.h"

/* One snapshot. A render and an outline each use their own half. */
typedef struct {
    const mira_scene *scene;
    const mira_grid *grid;
    mira_view view;
    float *sky_k; /* where the direct sky is gathered */

    mira_shader shader;
    mira_lamp lamps[MIRA_BODIES];
    int n_lamps;
    mira_field *field;
    mira_field *glint; /* NULL to leave the glint in the field */
    bool glint_seen;

    float *earth_share, *land_share;
} snapshot;

MIRA_VECTORISED
static void fill(const mira_grid *grid, float *pixels, float value)
{
    for (size_t i = 0; i < grid->n_padded; i++)
        pixels[i] = value;
}

static void see_sky(void *context, const mira_rays *rays)
{
    const snapshot *shot = context;
    if (!shot->sky_k)
        return;
    const mira_sky_directions towards = {rays->n_padded, rays->xi, rays->eta, rays->zeta,
                                         shot->view.to_j2000};
    float sky_k[MIRA_BATCH];
    mira_sky_brightness(shot->scene->sky, MIRA_SKY_SHARP, &towards, sky_k);
    mira_rays_deposit(rays, sky_k, shot->sky_k);
}

/* The twin of mira_scene_mirrored_sky_k. */
static void mirror_sky(const snapshot *shot, const mira_landings *landings,
                       const mira_terrain *terrain, float *restrict sky_k)
{
    const mira_sky_directions towards = {landings->n_padded, landings->mirror_x, landings->mirror_y,
                                         landings->mirror_z, shot->view.to_j2000};
    mira_sky_brightness(shot->scene->sky, MIRA_SKY_BLURRED, &towards, sky_k);
    float calm[MIRA_BATCH], sharp_k[MIRA_BATCH];
    if (mira_shade_calm(landings, terrain, calm) < 1e-5F)
        return;
    mira_sky_brightness(shot->scene->sky, MIRA_SKY_SHARP, &towards, sharp_k);
    for (int i = 0; i < towards.count; i++)
        sky_k[i] = mira_lerpf(sky_k[i], sharp_k[i], calm[i]);
}

/* Until turn_into_planes, a field holds the mean, the half difference, the cross term and the
 * Faraday angle. */
static void clear_light(const mira_grid *grid, const mira_field *field)
{
    for (int plane = 0; plane < MIRA_TXY_IM; plane++)
        fill(grid, field->tb_k[plane], 0.0F);
}

static void deposit_light(const mira_rays *rays, const mira_light *light, const mira_field *field)
{
    mira_rays_deposit(rays, light->mean_k, field->tb_k[MIRA_TXX]);
    mira_rays_deposit(rays, light->half_difference_k, field->tb_k[MIRA_TYY]);
    mira_rays_deposit(rays, light->cross_k, field->tb_k[MIRA_TXY_RE]);
}

/* Takes the light of the surface, for its opacity, and spoils it. */
static void see_glint(snapshot *shot, const mira_rays *rays, const mira_landings *landings,
                      const mira_terrain *terrain, mira_light *light)
{
    for (int i = 0; i < landings->n_padded; i++)
        light->mean_k[i] = light->half_difference_k[i] = light->cross_k[i] = 0.0F;
    bool seen = false;
    for (int lamp = 0; lamp < shot->n_lamps; lamp++)
        seen |= mira_shade_glint(&shot->lamps[lamp], landings, terrain, light);
    if (!seen)
        return;
    if (shot->glint && !shot->glint_seen) {
        clear_light(shot->grid, shot->glint);
        memcpy(shot->glint->tb_k[MIRA_TXY_IM], shot->field->tb_k[MIRA_TXY_IM],
               shot->grid->n_padded * sizeof(float));
        shot->glint_seen = true;
    }
    deposit_light(rays, light, shot->glint ? shot->glint : shot->field);
}

static void see_earth(void *context, const mira_rays *rays)
{
    snapshot *shot = context;
    mira_landings landings;
    mira_terrain terrain;
    mira_light light;
    float sky_k[MIRA_BATCH];
    mira_rays_land(&shot->view, shot->grid, rays, &landings);
    mira_coast_shares(shot->scene->coast, &landings, terrain.land);
    mira_map_cells_read(shot->scene->cells, &landings, &terrain);
    mirror_sky(shot, &landings, &terrain, sky_k);
    mira_shade_surface(&shot->shader, &landings, &terrain, sky_k, &light);
    deposit_light(rays, &light, shot->field);
    if (shot->n_lamps)
        see_glint(shot, rays, &landings, &terrain, &light);
}

static void light_lamps(snapshot *shot, const mira_pose *pose)
{
    for (int body = 0; body < MIRA_BODIES; body++) {
        if (!mira_scene_has_body(shot->scene, body))
            continue;
        const mira_body_view view = mira_body_view_from(pose, body);
        shot->lamps[shot->n_lamps++] = (mira_lamp){
            .direction = mira_vec3f_from(view.direction),
            .nearness = MIRA_WGS84_A_M / view.distance_m,
            .flux_k_sr = mira_scene_body_flux_k_sr(shot->scene, body, &view),
        };
    }
}

/* Leaves each pixel's angle in the last plane, which the diffuse scene has no other use for, and
 * spoils the others. */
static void find_faraday(const snapshot *shot, const mira_pose *pose, const mira_field *field)
{
    float *const *planes = field->tb_k;
    if (!shot->scene->ionosphere) {
        fill(shot->grid, planes[MIRA_TXY_IM], 0.0F);
        return;
    }
    mira_rays_aim_at_earth(&shot->view, shot->grid, planes[0], planes[1], planes[2]);
    const mira_look_directions looks = {shot->grid->n_padded, planes[0], planes[1], planes[2]};
    mira_ionosphere_angles(shot->scene->ionosphere, pose, &looks, planes[MIRA_TXY_IM]);
}

/* From planes of the mean, the half difference, the cross term and the Faraday angle. */
MIRA_VECTORISED
static void turn_into_planes(size_t count, float *restrict xx, float *restrict yy,
                             float *restrict xy_re, float *restrict xy_im)
{
    for (size_t i = 0; i < count; i++) {
        const mira_complexf linear =
            mira_complexf_times((mira_complexf){yy[i], xy_re[i]}, mira_double_phasorf(xy_im[i]));
        yy[i] = xx[i] - linear.re;
        xx[i] += linear.re;
        xy_re[i] = linear.im;
        xy_im[i] = 0.0F;
    }
}

bool mira_scene_render_apart(const mira_scene *scene, const mira_pose *pose, const mira_grid *grid,
                             mira_field *field, mira_field *glint)
{
    float *const *planes = field->tb_k;
    if (scene->settings.kind == MIRA_SCENE_UNIFORM) {
        for (int plane = 0; plane < MIRA_PLANES; plane++)
            fill(grid, planes[plane], plane <= MIRA_TYY ? (float)scene->settings.uniform_k : 0.0F);
        return false;
    }
    if (mira_pose_on_ground(pose)) {
        mira_horizon_render(scene, pose, grid, field);
        return false;
    }
    snapshot shot = {.scene = scene,
                     .grid = grid,
                     .view = mira_view_of(pose),
                     .shader = mira_shader_from(&scene->settings.physics),
                     .sky_k = planes[MIRA_TXX],
                     .field = field,
                     .glint = glint};
    light_lamps(&shot, pose);
    find_faraday(&shot, pose, field);
    clear_light(grid, field);
    mira_rays_cast(&shot.view, grid, &(mira_ray_handlers){see_earth, see_sky, &shot});
    turn_into_planes(grid->n_padded, planes[0], planes[1], planes[2], planes[3]);
    if (glint && shot.glint_seen)
        turn_into_planes(grid->n_padded, glint->tb_k[0], glint->tb_k[1], glint->tb_k[2],
                         glint->tb_k[3]);
    return shot.glint_seen;
}

void mira_scene_render(const mira_scene *scene, const mira_pose *pose, const mira_grid *grid,
                       mira_field *field)
{
    mira_scene_render_apart(scene, pose, grid, field, NULL);
}

static void count_earth(void *context, const mira_rays *rays)
{
    const snapshot *shot = context;
    float whole[MIRA_BATCH];
    for (int i = 0; i < MIRA_BATCH; i++)
        whole[i] = 1.0F;
    mira_rays_deposit(rays, whole, shot->earth_share);
    if (!shot->land_share)
        return;
    mira_landings landings;
    float land[MIRA_BATCH];
    mira_rays_land(&shot->view, shot->grid, rays, &landings);
    mira_coast_shares(shot->scene->coast, &landings, land);
    mira_rays_deposit(rays, land, shot->land_share);
}

void mira_scene_outline(const mira_scene *scene, const mira_pose *pose, const mira_grid *grid,
                        const mira_outline *outline)
{
    const bool uniform = scene->settings.kind == MIRA_SCENE_UNIFORM;
    if (outline->sky_k)
        fill(grid, outline->sky_k, 0.0F);
    fill(grid, outline->earth_share, uniform ? 1.0F : 0.0F);
    if (outline->land_share)
        fill(grid, outline->land_share, 0.0F);
    if (uniform)
        return;
    if (mira_pose_on_ground(pose)) {
        mira_horizon_outline(scene, pose, grid, outline);
        return;
    }
    snapshot shot = {.scene = scene,
                     .grid = grid,
                     .view = mira_view_of(pose),
                     .sky_k = outline->sky_k,
                     .earth_share = outline->earth_share,
                     .land_share = outline->land_share};
    mira_rays_cast(&shot.view, grid, &(mira_ray_handlers){count_earth, see_sky, &shot});
}
