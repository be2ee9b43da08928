/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "inversion/imaging/model.h"

#include <omp.h>
#include <string.h>

#include "core/aperture/operator.h"

/* The model is the sky, plus a brightness times the Earth's outline, plus a contrast times the
 * land's. */
typedef enum { SKY, EARTH, LAND, SHAPES } shape;

/* Outlines are drawn on a finer grid than the image, or their own sampling would show. */
enum { OVERSAMPLING = 2 };

/* A shape that fills less of the antenna's view than this is too faint to fit. */
static const float least_view = 1e-4F;

typedef struct {
    float complex *samples[MIRA_BLOCKS][MIRA_POLS];      /* [row], for 1 K in Txx or in Tyy */
    float complex *components[MIRA_SNAPSHOTS_PER_FRAME]; /* [point] */
    float brightness_k[MIRA_POLS];
} seen_shape;

struct mira_model {
    mira_pool pool;
    const mira_problem *problem;
    const mira_scene *scene;
    int n_shapes;
    mira_grid *grid;
    mira_image *fine_image;
    mira_operator *op;
    int *pixel_of;
    mira_field *outlines; /* [thread], a plane for each shape */
    double complex *flat; /* [product][entry] */
    bool *wanted;
    seen_shape seen[MIRA_LANES][SHAPES];
};

static void take_arrays(mira_model *model)
{
    const mira_problem *problem = model->problem;
    const size_t n_visibilities = mira_layout_visibilities(problem->aperture.layout);
    mira_pool *pool = &model->pool;
    const int n_workers = omp_get_max_threads();
    model->pixel_of = mira_image_pixels_of(model->fine_image, model->grid, pool);
    model->flat = mira_pool_take(pool, n_visibilities, sizeof *model->flat);
    model->wanted = mira_pool_take(pool, n_visibilities, sizeof *model->wanted);
    model->outlines = mira_pool_take(pool, n_workers, sizeof *model->outlines);
    for (int worker = 0; model->outlines && worker < n_workers; worker++)
        model->outlines[worker] = mira_field_take(pool, model->grid);
    for (int i = 0; i < MIRA_LANES * model->n_shapes; i++) {
        seen_shape *seen = &model->seen[i % MIRA_LANES][i / MIRA_LANES];
        for (int block = 0; block < problem->n_blocks; block++)
            for (int pol = 0; pol < MIRA_POLS; pol++)
                seen->samples[block][pol] =
                    mira_pool_take(pool, problem->n_rows, sizeof(float complex));
        for (int snapshot = 0; snapshot < MIRA_SNAPSHOTS_PER_FRAME; snapshot++)
            seen->components[snapshot] =
                mira_pool_take(pool, problem->image->star->n_points, sizeof(float complex));
    }
}

static bool fill(mira_model *model, mira_error *err)
{
    const mira_image *image = model->problem->image;
    const int per_period = OVERSAMPLING * image->per_period;
    model->grid = mira_grid_create(&image->star->lattice, per_period, err);
    model->fine_image = model->grid ? mira_image_create(image->star, per_period, err) : NULL;
    model->op = model->fine_image
                    ? mira_operator_create(model->problem->kernels, model->grid, SHAPES, err)
                    : NULL;
    if (!model->op)
        return false;
    take_arrays(model);
    if (!mira_pool_check(&model->pool, "the scene model", err))
        return false;
    mira_operator_flat(model->op, model->flat);
    return true;
}

mira_model *mira_model_create(mira_model_kind kind, const mira_problem *problem,
                              const mira_scene *auxiliary, mira_error *err)
{
    mira_model *model = mira_pool_object(sizeof *model, "the scene model", err);
    if (!model)
        return NULL;
    model->problem = problem;
    model->scene = auxiliary;
    model->n_shapes = kind == MIRA_MODEL_NONE ? 0 : kind == MIRA_MODEL_EARTH ? LAND : SHAPES;
    if (fill(model, err))
        return model;
    mira_model_destroy(model);
    return NULL;
}

void mira_model_destroy(mira_model *model)
{
    if (!model)
        return;
    mira_operator_destroy(model->op);
    mira_image_destroy(model->fine_image);
    mira_grid_destroy(model->grid);
    mira_pool_release(&model->pool);
}

void mira_model_gather(const mira_model *model, const mira_frame *frames, int n_frames)
{
    const mira_problem *problem = model->problem;
    const mira_layout *layout = problem->aperture.layout;
#pragma omp parallel for
    for (int lane = 0; lane < n_frames; lane++) {
        const mira_frame *frame = &frames[lane];
        double complex *visibility_k = mira_problem_scratch(problem, lane);
        memcpy(visibility_k, frame->visibility_k,
               mira_layout_visibilities(layout) * sizeof *visibility_k);
        for (int product = 0; product < problem->n_planes; product++)
            mira_aperture_add_receivers(layout, frame->receiver_k[frame->snapshot_of[product]], 1.0,
                                        model->flat + product * layout->n_entries,
                                        visibility_k + product * layout->n_entries);
        for (mira_block block = 0; (int)block < problem->n_blocks; block++)
            mira_system_gather(problem->systems[block], visibility_k,
                               mira_problem_samples(problem, block, lane));
    }
}

static void draw_outlines(mira_model *model, const mira_frame *frames, int n_frames, int snapshot)
{
#pragma omp parallel for schedule(dynamic)
    for (int lane = 0; lane < n_frames; lane++) {
        float *const *planes = model->outlines[omp_get_thread_num()].tb_k;
        const mira_outline outline = {planes[SKY], planes[EARTH],
                                      model->n_shapes > LAND ? planes[LAND] : NULL};
        mira_scene_outline(model->scene, &frames[lane].pose[snapshot], model->grid, &outline);
        for (int s = 0; s < model->n_shapes; s++) {
            mira_operator_load(model->op, lane, s, planes[s]);
            mira_image_analyse(model->fine_image, model->grid, model->pixel_of, planes[s],
                               model->seen[lane][s].components[snapshot]);
        }
    }
}

static void want_snapshot(mira_model *model, const mira_frame *frames, int n_frames, int snapshot)
{
    const int n_entries = model->problem->aperture.layout->n_entries;
    for (int product = 0; product < MIRA_PRODUCTS; product++) {
        bool wanted = false;
        for (int lane = 0; lane < n_frames; lane++)
            wanted |= frames[lane].snapshot_of[product] == snapshot;
        memset(model->wanted + product * n_entries, wanted, n_entries);
    }
}

/* The samples of one shape at 1 K in one co-polar plane, for the blocks measured in a snapshot. */
static void observe_shape(mira_model *model, const mira_frame *frames, int n_frames, int snapshot,
                          shape s, mira_pol pol)
{
    const mira_problem *problem = model->problem;
    mira_feed feed = mira_feed_unpolarised(s);
    if (s != SKY) /* the sky is unpolarised, and so needs only one response */
        feed.slot[MIRA_Y - pol] = MIRA_NONE;
    mira_operator_apply(model->op, feed, model->wanted, n_frames, problem->scratch_k);
#pragma omp parallel for
    for (int lane = 0; lane < n_frames; lane++)
        for (int block = 0; block < problem->n_blocks; block++)
            if (frames[lane].snapshot_of[block] == snapshot)
                mira_system_gather(problem->systems[block], mira_problem_scratch(problem, lane),
                                   model->seen[lane][s].samples[block][pol]);
}

static float complex unpolarised(const seen_shape *seen, mira_block block, int row)
{
    return seen->samples[block][MIRA_X][row] + seen->samples[block][MIRA_Y][row];
}

/* The Earth's brightness is what leaves nothing at the zero baseline. Under that constraint, the
 * land's contrast is the least-squares fit to all the others. */
static void fit_surface(const mira_model *model, seen_shape *seen, mira_pol pol,
                        const float complex *samples)
{
    const mira_block block = (mira_block)pol;
    const float earth_view = crealf(unpolarised(&seen[EARTH], block, 0));
    seen[EARTH].brightness_k[pol] = seen[LAND].brightness_k[pol] = 0.0F;
    if (earth_view < least_view)
        return;
    const float mean_k = crealf(samples[0]) / earth_view;
    seen[EARTH].brightness_k[pol] = mean_k;
    if (model->n_shapes <= LAND)
        return;

    const float land_share = crealf(unpolarised(&seen[LAND], block, 0)) / earth_view;
    double projection = 0.0, norm = least_view * least_view;
    for (int row = 1; row < model->problem->image->star->n_points; row++) {
        const float complex earth = unpolarised(&seen[EARTH], block, row);
        const float complex contrast = unpolarised(&seen[LAND], block, row) - land_share * earth;
        projection += crealf((samples[row] - mean_k * earth) * conjf(contrast));
        norm += mira_abs2(contrast);
    }
    seen[LAND].brightness_k[pol] = projection / norm;
    seen[EARTH].brightness_k[pol] -= land_share * seen[LAND].brightness_k[pol];
}

static void subtract_shape(const mira_problem *problem, const seen_shape *seen, int lane)
{
    for (mira_block block = 0; (int)block < problem->n_blocks; block++)
        for (int pol = 0; pol < MIRA_POLS; pol++)
            mira_problem_add(problem, -seen->brightness_k[pol], seen->samples[block][pol],
                             mira_problem_samples(problem, block, lane));
}

void mira_model_subtract(mira_model *model, const mira_frame *frames, int n_frames)
{
    if (!model->n_shapes)
        return;
    for (int snapshot = 0; snapshot < MIRA_SNAPSHOTS_PER_FRAME; snapshot++) {
        draw_outlines(model, frames, n_frames, snapshot);
        want_snapshot(model, frames, n_frames, snapshot);
        for (shape s = SKY; (int)s < model->n_shapes; s++)
            for (mira_pol pol = 0; pol < (s == SKY ? 1 : MIRA_POLS); pol++)
                observe_shape(model, frames, n_frames, snapshot, s, pol);
    }
#pragma omp parallel for
    for (int lane = 0; lane < n_frames; lane++) {
        seen_shape *seen = model->seen[lane];
        seen[SKY].brightness_k[MIRA_X] = seen[SKY].brightness_k[MIRA_Y] = 1.0F;
        subtract_shape(model->problem, &seen[SKY], lane);
        for (mira_pol pol = 0; pol < MIRA_POLS; pol++)
            fit_surface(model, seen, pol,
                        mira_problem_samples(model->problem, (mira_block)pol, lane));
        for (int s = EARTH; s < model->n_shapes; s++)
            subtract_shape(model->problem, &seen[s], lane);
    }
}

void mira_model_restore(const mira_model *model, int lane, mira_frame *frame)
{
    for (const seen_shape *seen = model->seen[lane]; seen < model->seen[lane] + model->n_shapes;
         seen++)
        for (int pol = 0; pol < MIRA_POLS; pol++)
            for (int point = 0; point < model->problem->image->star->n_points; point++)
                frame->components[pol][point] +=
                    seen->brightness_k[pol] * seen->components[frame->snapshot_of[pol]][point];
}
