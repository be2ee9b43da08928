/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/render/rays.h"

#include <string.h>

#include "orbit/celestial.h"
#include "orbit/geometry.h"

#define POLAR_STRETCH (MIRA_WGS84_A_M / MIRA_WGS84_B_M)

/* A pixel's extent in angle grows as 1 / zeta only until the pixel meets the rim of the disc. */
static const float rim_zeta = 0.1F;

/* Gauss-Legendre on 0 to 1. A pixel takes the first rule whose reach its centre's depth is within,
 * counted in pixels from the limb. */
typedef struct {
    float reach;
    int count;
    float node[4], weight[4];
} quadrature;

static const quadrature close_rule = {1.0F,
                                      4,
                                      {0.0694318442F, 0.3300094782F, 0.6699905218F, 0.9305681558F},
                                      {0.1739274226F, 0.3260725774F, 0.3260725774F, 0.1739274226F}};
static const quadrature near_rule = {4.0F, 2, {0.2113248654F, 0.7886751346F}, {0.5F, 0.5F}};

static mira_vec3 squeeze(mira_vec3 v)
{
    return (mira_vec3){v.x, v.y, v.z * POLAR_STRETCH};
}

/* Its rows are three Earth-fixed vectors, seen from the antenna frame. */
static mira_mat3f matrix_to(const mira_pose *pose, mira_vec3 x, mira_vec3 y, mira_vec3 z)
{
    return (mira_mat3f){mira_vec3f_from(mira_pose_to_antenna(pose, x)),
                        mira_vec3f_from(mira_pose_to_antenna(pose, y)),
                        mira_vec3f_from(mira_pose_to_antenna(pose, z))};
}

mira_view mira_view_of(const mira_pose *pose)
{
    const mira_vec3 x = {1.0, 0.0, 0.0}, y = {0.0, 1.0, 0.0}, z = {0.0, 0.0, 1.0};
    const mira_earth_axes axes = mira_celestial_earth_axes(pose->utc_s);
    const mira_vec3 position = mira_vec3_scale(1.0 / MIRA_WGS84_A_M, pose->position_ecef_m);
    const double distance = mira_vec3_norm(squeeze(position));
    const mira_vec3 nadir = mira_vec3_scale(-1.0 / distance, position);
    const mira_vec3 descent = mira_vec3_scale(-1.0, squeeze(squeeze(position)));
    return (mira_view){
        .to_ecef = matrix_to(pose, x, y, z),
        .from_ecef = {mira_vec3f_from(pose->xi_axis), mira_vec3f_from(pose->eta_axis),
                      mira_vec3f_from(pose->boresight)},
        .to_j2000 = matrix_to(pose, mira_celestial_to_ecef(&axes, x),
                              mira_celestial_to_ecef(&axes, y), mira_celestial_to_ecef(&axes, z)),
        .to_squeezed = matrix_to(pose, x, y, squeeze(z)),
        .position_squeezed = mira_vec3f_from(squeeze(position)),
        .nadir = mira_vec3f_from(mira_pose_to_antenna(pose, nadir)),
        .descent = mira_vec3f_from(mira_pose_to_antenna(pose, descent)),
        .distance = (float)distance,
    };
}

/* A direction in squeezed space. */
typedef struct {
    float shrink;   /* makes the squeezed direction a unit vector */
    float approach; /* the distance along it to the point nearest the centre */
    float depth;
} squeezed;

MIRA_INLINE squeezed squeezed_from(const mira_view *view, mira_vec3f direction)
{
    const mira_vec3f stretched = mira_mat3f_apply(view->to_squeezed, direction);
    const float shrink = 1.0F / sqrtf(mira_vec3f_dot(stretched, stretched));
    const float approach = shrink * mira_vec3f_dot(view->descent, direction);
    const float tangent2 = (view->distance - 1.0F) * (view->distance + 1.0F);
    return (squeezed){shrink, approach, approach * fabsf(approach) - tangent2};
}

/* A ray turned towards or away from nadir until it has a given depth. */
typedef struct {
    mira_vec3f direction; /* in the antenna frame; a unit vector once squeezed */
    float length;         /* how many of it reach the ground */
} aimed;

MIRA_INLINE aimed aim(const mira_view *view, mira_vec3f direction, squeezed from, float depth)
{
    const float r = view->distance;
    const float approach = sqrtf(depth + (r - 1.0F) * (r + 1.0F));
    /* Close to nadir and zenith the plane of the turn is lost in rounding. No turn is needed at
     * the one, and any will do at the other. */
    const float miss2 = (r - from.approach) * (r + from.approach);
    const float widen = miss2 > 1e-3F ? sqrtf(mira_maxf(1.0F - depth, 0.0F) / miss2) : 1.0F;
    const float down = (approach - widen * from.approach) / r;
    return (aimed){mira_vec3f_mix(widen * from.shrink, direction, down, view->nadir),
                   approach - sqrtf(depth)};
}

/* The depth at the centres of some pixels, and by how much it changes across each. */
MIRA_VECTORISED
static void sound(const mira_view *shared_view, const mira_grid *grid, size_t first, int count,
                  float *restrict depth, float *restrict span)
{
    const mira_view view = *shared_view;
    /* A strip as wide as the rows are apart is blind to the frequencies that alias onto zero. */
    const float width =
        (float)(1.0 / grid->per_period / hypot(grid->lattice.a_wl.x, grid->lattice.a_wl.y));
    const float *xi = grid->xi + first, *eta = grid->eta + first, *zeta = grid->zeta + first;
    for (int i = 0; i < count; i++) {
        const squeezed centre = squeezed_from(&view, (mira_vec3f){xi[i], eta[i], zeta[i]});
        const float slope = view.descent.z / mira_maxf(zeta[i], rim_zeta);
        const float along_xi = view.descent.x - slope * xi[i];
        const float along_eta = view.descent.y - slope * eta[i];
        depth[i] = centre.depth;
        span[i] = 2.0F * width * fabsf(centre.approach) *
                  sqrtf(along_xi * along_xi + along_eta * along_eta);
    }
}

typedef struct {
    mira_rays rays;
    void (*handle)(void *context, const mira_rays *rays);
    void *context;
} queue;

static void flush(queue *waiting)
{
    mira_rays *rays = &waiting->rays;
    if (rays->count == 0)
        return;
    rays->n_padded = rays->count;
    while (rays->n_padded % MIRA_LANES != 0) {
        const int i = rays->n_padded++;
        rays->xi[i] = rays->xi[0];
        rays->eta[i] = rays->eta[0];
        rays->zeta[i] = rays->zeta[0];
        rays->depth[i] = rays->depth[0];
        rays->share[i] = rays->share[0];
    }
    waiting->handle(waiting->context, rays);
    rays->count = 0;
}

/* Where rays wait, by what they meet. */
typedef struct {
    queue earth, sky;
} queues;

static queues queues_for(const mira_ray_handlers *handlers, bool in_blocks)
{
    return (queues){
        {.rays.in_blocks = in_blocks, .handle = handlers->earth, .context = handlers->context},
        {.rays.in_blocks = in_blocks, .handle = handlers->sky, .context = handlers->context}};
}

/* One ray for each of `count` pixels in a row. */
MIRA_INLINE void push(queue *waiting, const mira_grid *grid, size_t pixel, int count,
                      const float *depth, float share)
{
    mira_rays *rays = &waiting->rays;
    if (rays->count + count > MIRA_BATCH)
        flush(waiting);
    const int at = rays->count;
    memcpy(rays->xi + at, grid->xi + pixel, count * sizeof(float));
    memcpy(rays->eta + at, grid->eta + pixel, count * sizeof(float));
    memcpy(rays->zeta + at, grid->zeta + pixel, count * sizeof(float));
    memcpy(rays->depth + at, depth, count * sizeof(float));
    for (int i = 0; i < count; i++) {
        rays->share[at + i] = share;
        rays->pixel[at + i] = (int32_t)pixel + i;
    }
    rays->count += count;
}

MIRA_INLINE bool clear_of_limb(float depth, float span)
{
    return depth >= near_rule.reach * span;
}

MIRA_INLINE bool in_sky(float depth, float span)
{
    return depth <= -0.5F * span;
}

MIRA_INLINE void cast_pixel(queue *earth, queue *sky, const mira_grid *grid, size_t pixel,
                            float depth, float span)
{
    if (clear_of_limb(depth, span) || in_sky(depth, span)) {
        push(depth > 0.0F ? earth : sky, grid, pixel, 1, &depth, 1.0F);
        return;
    }
    const float outer = depth - 0.5F * span, inner = depth + 0.5F * span;
    const float sky_share = mira_maxf(-outer / span, 0.0F);
    if (sky_share > 0.0F)
        push(sky, grid, pixel, 1, &depth, sky_share);
    const quadrature *rule = depth < close_rule.reach * span ? &close_rule : &near_rule;
    const float low = sqrtf(mira_maxf(outer, 0.0F)), high = sqrtf(mira_minf(inner, 1.0F));
    const float share_per_mu = 2.0F * (1.0F - sky_share) / (low + high);
    for (int k = 0; k < rule->count; k++) {
        const float mu = mira_lerpf(low, high, rule->node[k]), ray_depth = mu * mu;
        push(earth, grid, pixel, 1, &ray_depth, rule->weight[k] * mu * share_per_mu);
    }
}

/* MIRA_LANES pixels, which most often are all of one kind. */
MIRA_INLINE void cast_block(queues *blocks, queues *singles, const mira_grid *grid, size_t first,
                            const float *depth, const float *span)
{
    int balance = 0;
#pragma omp simd reduction(+ : balance)
    for (int i = 0; i < MIRA_LANES; i++)
        balance += clear_of_limb(depth[i], span[i]) - in_sky(depth[i], span[i]);
    if (balance == MIRA_LANES || balance == -MIRA_LANES) {
        push(balance < 0 ? &blocks->sky : &blocks->earth, grid, first, MIRA_LANES, depth, 1.0F);
        return;
    }
    for (int i = 0; i < MIRA_LANES; i++)
        cast_pixel(&singles->earth, &singles->sky, grid, first + i, depth[i], span[i]);
}

MIRA_VECTORISED
void mira_rays_cast(const mira_view *view, const mira_grid *grid, const mira_ray_handlers *handlers)
{
    queues blocks = queues_for(handlers, true), singles = queues_for(handlers, false);
    _Alignas(64) float depth[MIRA_BATCH] = {0}, span[MIRA_BATCH] = {0};
    for (size_t first = 0; first < grid->n_padded; first += MIRA_BATCH) {
        const size_t left = grid->n_padded - first;
        const int count = left < MIRA_BATCH ? (int)left : MIRA_BATCH;
        sound(view, grid, first, count, depth, span);
        for (int i = 0; i < count; i += MIRA_LANES)
            cast_block(&blocks, &singles, grid, first + i, depth + i, span + i);
    }
    flush(&blocks.earth);
    flush(&blocks.sky);
    flush(&singles.earth);
    flush(&singles.sky);
}

MIRA_VECTORISED
void mira_rays_deposit(const mira_rays *rays, const float *values, float *pixels)
{
    if (!rays->in_blocks) {
        for (int i = 0; i < rays->count; i++)
            pixels[rays->pixel[i]] += rays->share[i] * values[i];
        return;
    }
    for (int first = 0; first < rays->count; first += MIRA_LANES) {
        float *block = pixels + rays->pixel[first];
#pragma omp simd
        for (int i = 0; i < MIRA_LANES; i++)
            block[i] += values[first + i];
    }
}

/* Leaves each ray's `aimed` in the landings. One that stands for a whole pixel needs no turn. */
MIRA_INLINE void aim_rays(const mira_view *view, const mira_rays *rays, bool whole,
                          mira_landings *landings)
{
    const int count = rays->n_padded;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const mira_vec3f centre = {rays->xi[i], rays->eta[i], rays->zeta[i]};
        const squeezed from = squeezed_from(view, centre);
        const aimed straight = {
            {from.shrink * centre.x, from.shrink * centre.y, from.shrink * centre.z},
            from.approach - sqrtf(rays->depth[i])};
        const aimed ray = whole ? straight : aim(view, centre, from, rays->depth[i]);
        landings->xi[i] = ray.direction.x;
        landings->eta[i] = ray.direction.y;
        landings->zeta[i] = ray.direction.z;
        landings->range[i] = ray.length;
    }
}

/* Three loops, since in one the roots and quotients would each wait for the last. */
MIRA_VECTORISED
void mira_rays_land(const mira_view *shared_view, const mira_grid *grid, const mira_rays *rays,
                    mira_landings *landings)
{
    const mira_view view = *shared_view;
    const float pixel_area = (float)grid->pixel_area;
    const int count = landings->n_padded = rays->n_padded;
    _Alignas(64) float normal_x[MIRA_BATCH], normal_y[MIRA_BATCH], normal_z[MIRA_BATCH];
    if (rays->in_blocks)
        aim_rays(&view, rays, true, landings);
    else
        aim_rays(&view, rays, false, landings);
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const aimed ray = {{landings->xi[i], landings->eta[i], landings->zeta[i]},
                           landings->range[i]};
        const mira_vec3f ground = mira_vec3f_mix(1.0F, view.position_squeezed, ray.length,
                                                 mira_mat3f_apply(view.to_squeezed, ray.direction));
        const mira_vec3f normal = {ground.x, ground.y, ground.z * (float)POLAR_STRETCH};
        const mira_vec3f up = mira_vec3f_unit(mira_mat3f_apply(view.from_ecef, normal));
        const mira_vec3f direction = mira_vec3f_unit(ray.direction);
        const float mu = mira_clampf(-mira_vec3f_dot(up, direction), 1e-4F, 1.0F);
        normal_x[i] = normal.x;
        normal_y[i] = normal.y;
        normal_z[i] = normal.z;
        landings->xi[i] = direction.x;
        landings->eta[i] = direction.y;
        landings->zeta[i] = direction.z;
        landings->up_x[i] = up.x;
        landings->up_y[i] = up.y;
        landings->up_z[i] = up.z;
        landings->mirror_x[i] = direction.x + 2.0F * mu * up.x;
        landings->mirror_y[i] = direction.y + 2.0F * mu * up.y;
        landings->mirror_z[i] = direction.z + 2.0F * mu * up.z;
        landings->mu[i] = mu;
        landings->range[i] = ray.length * mira_vec3f_dot(ray.direction, direction);
    }
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const mira_map_place place =
            mira_globe_place((mira_vec3f){normal_x[i], normal_y[i], normal_z[i]});
        const float slant = landings->mu[i] * mira_maxf(rays->zeta[i], rim_zeta);
        landings->north[i] = place.north;
        landings->east[i] = place.east;
        landings->footprint_rad[i] =
            landings->range[i] * sqrtf(pixel_area * rays->share[i] / slant);
    }
}

MIRA_VECTORISED
void mira_rays_aim_at_earth(const mira_view *shared_view, const mira_grid *grid, float *restrict x,
                            float *restrict y, float *restrict z)
{
    const mira_view view = *shared_view;
    const float *xi = grid->xi, *eta = grid->eta, *zeta = grid->zeta;
    const size_t count = grid->n_padded;
    for (size_t i = 0; i < count; i++) {
        const mira_vec3f centre = {xi[i], eta[i], zeta[i]};
        const squeezed from = squeezed_from(&view, centre);
        const aimed ray = aim(&view, centre, from, mira_maxf(from.depth, 1e-3F));
        const mira_vec3f ecef = mira_vec3f_unit(mira_mat3f_apply(view.to_ecef, ray.direction));
        x[i] = ecef.x;
        y[i] = ecef.y;
        z[i] = ecef.z;
    }
}
