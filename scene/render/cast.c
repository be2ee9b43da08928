/* SPDX-License-Identifier: GPL-3.0-or-later */
/* mira_rays_cast and mira_rays_deposit of rays.h: which rays stand for which pixels. */

#include <string.h>

#include "scene/render/rays.h"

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

MIRA_INLINE bool clear_of_limb(float depth, float span)
{
    return depth >= near_rule.reach * span;
}

MIRA_INLINE bool in_sky(float depth, float span)
{
    return depth <= -0.5F * span;
}

MIRA_INLINE float sky_share_of(float depth, float span)
{
    return in_sky(depth, span) ? 1.0F : mira_maxf(0.5F - depth / span, 0.0F);
}

/* What a pixel in a block of several kinds needs. One that the limb cuts is both SKY and CLOSE. */
typedef enum { SKY, CLEAR, NEAR, CLOSE, KINDS } kind;

typedef struct {
    _Alignas(64) float depth[MIRA_BATCH];
    float span[MIRA_BATCH];
    int32_t pixel[MIRA_BATCH];
    int count;
} pixel_list;

/* Pixels wait here until there are enough for a batch. */
typedef struct {
    mira_rays earth_blocks, sky_blocks;
    pixel_list singles[KINDS];
    const mira_grid *grid;
    const mira_ray_handlers *handlers;
} caster;

static void hand_on(const caster *c, bool to_sky, mira_rays *rays)
{
    mira_ray_handler *handle = to_sky ? c->handlers->sky : c->handlers->earth;
    if (rays->count > 0) /* none are gathered for a handler that is NULL */
        handle(c->handlers->context, rays);
    rays->count = rays->n_padded = 0;
}

MIRA_INLINE void add_block(caster *c, bool to_sky, size_t first, const float *depth)
{
    mira_rays *rays = to_sky ? &c->sky_blocks : &c->earth_blocks;
    const int at = rays->count;
    memcpy(rays->xi + at, c->grid->xi + first, sizeof(mira_lanes));
    memcpy(rays->eta + at, c->grid->eta + first, sizeof(mira_lanes));
    memcpy(rays->zeta + at, c->grid->zeta + first, sizeof(mira_lanes));
    memcpy(rays->depth + at, depth, sizeof(mira_lanes));
    rays->pixel[at] = (int32_t)first;
    rays->count = rays->n_padded = at + MIRA_LANES;
    if (rays->count == MIRA_BATCH)
        hand_on(c, to_sky, rays);
}

/* Gives each ray the depth and the share of one node of a rule. */
MIRA_INLINE void place_node(const pixel_list *list, const quadrature *rule, int node,
                            mira_rays *rays)
{
    for (int i = 0; i < rays->n_padded; i++) {
        const float depth = list->depth[i], span = list->span[i];
        const float low = sqrtf(mira_maxf(depth - 0.5F * span, 0.0F));
        const float high = sqrtf(mira_minf(depth + 0.5F * span, 1.0F));
        const float share_per_mu = 2.0F * (1.0F - sky_share_of(depth, span)) / (low + high);
        const float mu = mira_lerpf(low, high, rule->node[node]);
        rays->depth[i] = mu * mu;
        rays->share[i] = rule->weight[node] * mu * share_per_mu;
    }
}

MIRA_VECTORISED
static void cast_singles(caster *c, kind of_kind)
{
    pixel_list *list = &c->singles[of_kind];
    const int count = list->count;
    const int n_padded = mira_lanes_padded(count);
    for (int i = count; i < n_padded; i++) {
        list->pixel[i] = list->pixel[0];
        list->depth[i] = list->depth[0];
        list->span[i] = list->span[0];
    }
    mira_rays rays;
    rays.in_blocks = false;
    rays.whole = of_kind == CLEAR;
    for (int i = 0; i < n_padded; i++) {
        const int32_t pixel = rays.pixel[i] = list->pixel[i];
        rays.xi[i] = c->grid->xi[pixel];
        rays.eta[i] = c->grid->eta[pixel];
        rays.zeta[i] = c->grid->zeta[pixel];
    }
    for (int i = 0; i < n_padded; i++) {
        rays.depth[i] = list->depth[i];
        rays.share[i] = of_kind == SKY ? sky_share_of(list->depth[i], list->span[i]) : 1.0F;
    }
    const quadrature *rule = of_kind == CLOSE ? &close_rule : of_kind == NEAR ? &near_rule : NULL;
    for (int node = 0; node < (rule ? rule->count : 1); node++) {
        rays.count = count;
        rays.n_padded = n_padded;
        if (rule)
            place_node(list, rule, node, &rays);
        hand_on(c, of_kind == SKY, &rays);
    }
    list->count = 0;
}

/* `chosen` has a bit for each pixel of the block. */
MIRA_INLINE void add_singles(caster *c, kind of_kind, unsigned chosen, size_t first,
                             const float *depth, const float *span)
{
    pixel_list *list = &c->singles[of_kind];
    if (list->count + __builtin_popcount(chosen) > MIRA_BATCH)
        cast_singles(c, of_kind);
    int count = list->count;
    for (; chosen; chosen &= chosen - 1, count++) {
        const int i = __builtin_ctz(chosen);
        list->pixel[count] = (int32_t)first + i;
        list->depth[count] = depth[i];
        list->span[count] = span[i];
    }
    list->count = count;
}

MIRA_INLINE void sort_pixels(caster *c, size_t first, const float *depth, const float *span)
{
    unsigned sky = 0, earth = 0, clear = 0, close = 0;
#pragma omp simd reduction(| : sky, earth, clear, close)
    for (int i = 0; i < MIRA_LANES; i++) {
        sky |= (unsigned)(depth[i] <= 0.5F * span[i]) << i;
        earth |= (unsigned)!in_sky(depth[i], span[i]) << i;
        clear |= (unsigned)clear_of_limb(depth[i], span[i]) << i;
        close |= (unsigned)(depth[i] < close_rule.reach * span[i]) << i;
    }
    if (c->handlers->sky)
        add_singles(c, SKY, sky, first, depth, span);
    add_singles(c, CLEAR, earth & clear, first, depth, span);
    add_singles(c, NEAR, earth & ~clear & ~close, first, depth, span);
    add_singles(c, CLOSE, earth & close, first, depth, span);
}

/* MIRA_LANES pixels, which most often are all of one kind. */
MIRA_INLINE void cast_block(caster *c, size_t first, const float *depth, const float *span)
{
    int balance = 0;
#pragma omp simd reduction(+ : balance)
    for (int i = 0; i < MIRA_LANES; i++)
        balance += clear_of_limb(depth[i], span[i]) - in_sky(depth[i], span[i]);
    if (balance == MIRA_LANES)
        add_block(c, false, first, depth);
    else if (balance != -MIRA_LANES)
        sort_pixels(c, first, depth, span);
    else if (c->handlers->sky)
        add_block(c, true, first, depth);
}

static void open_blocks(mira_rays *rays)
{
    rays->in_blocks = rays->whole = true;
    for (int i = 0; i < MIRA_BATCH; i++)
        rays->share[i] = 1.0F;
}

MIRA_VECTORISED
void mira_rays_cast(const mira_view *view, const mira_grid *grid, const mira_ray_handlers *handlers)
{
    caster c = {.grid = grid, .handlers = handlers};
    open_blocks(&c.earth_blocks);
    open_blocks(&c.sky_blocks);
    _Alignas(64) float depth[MIRA_BATCH] = {0}, span[MIRA_BATCH] = {0};
    for (size_t first = 0; first < grid->n_padded; first += MIRA_BATCH) {
        const size_t left = grid->n_padded - first;
        const int count = left < MIRA_BATCH ? (int)left : MIRA_BATCH;
        mira_rays_sound(view, grid, first, count, depth, span);
        for (int i = 0; i < count; i += MIRA_LANES)
            cast_block(&c, first + i, depth + i, span + i);
    }
    hand_on(&c, false, &c.earth_blocks);
    hand_on(&c, true, &c.sky_blocks);
    for (kind of_kind = 0; of_kind < KINDS; of_kind++)
        cast_singles(&c, of_kind);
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
