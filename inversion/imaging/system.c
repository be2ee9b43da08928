/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "inversion/imaging/system.h"

#include "core/base/simd.h"

/* A NIR sees the scene for half the time, and part of that through its own injection, so that its
 * baselines have about five times the noise variance. */
static const float nir_weight = 0.2F;

mira_node mira_system_node(const mira_system *system, int row)
{
    const mira_star *star = system->image->star;
    if (row < star->n_points)
        return star->nodes[row];
    const mira_node node = star->nodes[mira_system_mirror(star, row)];
    return (mira_node){-node.m, -node.n};
}

static float weight_of(const mira_layout *layout, int entry)
{
    const mira_pair a = layout->entries[entry];
    const bool has_nir = layout->antennas[a.k].receiver == MIRA_RECEIVER_NIR ||
                         layout->antennas[a.j].receiver == MIRA_RECEIVER_NIR;
    return has_nir ? nir_weight : 1.0F;
}

/* Counts each row's terms in next[row]; stores them too once there is room. */
static void walk_terms(mira_system *system, const double complex *example_k, int *next)
{
    const mira_layout *layout = system->aperture->layout;
    const mira_star *star = system->image->star;
    for (int entry = 0; entry < layout->n_entries; entry++) {
        for (int conjugate = 0; conjugate < 2; conjugate++) {
            const mira_product product =
                conjugate && system->block == MIRA_BLOCK_XY ? MIRA_YX : (mira_product)system->block;
            if (isnan(creal(example_k[product * layout->n_entries + entry])))
                continue;
            const int point = star->point_of[entry];
            const int row =
                star->mirrored[entry] == conjugate ? point : mira_system_mirror(star, point);
            if (system->terms)
                system->terms[next[row]] =
                    (mira_term){entry, product, conjugate, weight_of(layout, entry)};
            next[row]++;
        }
    }
}

static bool list_terms(mira_system *system, const double complex *example_k, mira_error *err)
{
    int *first = system->first_term =
        mira_pool_take(&system->pool, system->n_rows + 1, sizeof(int));
    int *next = mira_pool_take(&system->pool, system->n_rows, sizeof *next);
    if (!mira_pool_check(&system->pool, "the imaging system", err))
        return false;
    walk_terms(system, example_k, next);
    for (int row = 0; row < system->n_rows; row++) {
        system->n_gaps += next[row] == 0;
        first[row + 1] = first[row] + next[row];
        next[row] = first[row];
    }
    system->terms = mira_pool_take(&system->pool, first[system->n_rows], sizeof *system->terms);
    if (!mira_pool_check(&system->pool, "the imaging system", err))
        return false;
    walk_terms(system, example_k, next);
    for (int row = 0; row < system->n_rows; row++) {
        float sum = 0.0F;
        for (int t = first[row]; t < first[row + 1]; t++)
            sum += system->terms[t].weight;
        for (int t = first[row]; t < first[row + 1]; t++)
            system->terms[t].weight /= sum;
    }
    return true;
}

static bool sample_patterns(mira_system *system, mira_error *err)
{
    const mira_image *image = system->image;
    const mira_patterns *patterns = system->aperture->patterns;
    const size_t n = image->n_pixels;
    if (!(mira_image_radius(image) < 1.0))
        return mira_reject(err,
                           "the antennas are so close that the image would reach past the horizon");
    system->solid_angle = mira_pool_take(&system->pool, n, sizeof(float));
    system->pattern =
        mira_pool_take(&system->pool, n * patterns->n_antennas * MIRA_POLS, sizeof(float complex));
    if (!mira_pool_check(&system->pool, "the imaging system", err))
        return false;
    const double pixel_area = mira_lattice_period_area(&image->star->lattice) / image->n_pixels;
#pragma omp parallel for
    for (size_t pixel = 0; pixel < n; pixel++) {
        const mira_vec2 s = image->direction[pixel];
        const double zeta = sqrt(1.0 - s.x * s.x - s.y * s.y);
        mira_jones jones[MIRA_MAX_ANTENNAS];
        mira_patterns_sample(patterns, (mira_vec3){s.x, s.y, zeta}, jones);
        system->solid_angle[pixel] = mira_patterns_envelope(patterns, zeta) * pixel_area / zeta;
        for (int k = 0; k < patterns->n_antennas; k++)
            for (int pol = 0; pol < MIRA_POLS; pol++)
                system->pattern[(k * MIRA_POLS + pol) * n + pixel] = jones[k].at[pol][pol];
    }
    return true;
}

mira_system *mira_system_create(const mira_aperture *aperture, const mira_kernels *kernels,
                                const mira_image *image, mira_block block,
                                const double complex *example_k, mira_error *err)
{
    mira_system *system = mira_pool_object(sizeof *system, "the imaging system", err);
    if (!system)
        return NULL;
    system->aperture = aperture;
    system->kernels = kernels;
    system->image = image;
    system->block = block;
    system->n_rows = mira_system_rows(image->star);
    if (list_terms(system, example_k, err) && sample_patterns(system, err))
        return system;
    mira_system_destroy(system);
    return NULL;
}

void mira_system_destroy(mira_system *system)
{
    if (system)
        mira_pool_release(&system->pool);
}

void mira_system_gather(const mira_system *system, const double complex *visibility_k,
                        float complex *samples)
{
    const int n_entries = system->aperture->layout->n_entries;
    for (int row = 0; row < system->n_rows; row++) {
        double complex sum = 0.0;
        for (int t = system->first_term[row]; t < system->first_term[row + 1]; t++) {
            const mira_term *term = &system->terms[t];
            const double complex value = visibility_k[term->product * n_entries + term->entry];
            sum += (double)term->weight * (term->conjugate ? conj(value) : value);
        }
        samples[row] = sum;
    }
}

MIRA_VECTORISED
static void add_term(const mira_system *system, const mira_term *term, const float *washing_re,
                     const float *washing_im, float *response)
{
    const size_t n = system->image->n_pixels;
    const mira_pair antennas = system->aperture->layout->entries[term->entry];
    const float *a =
        (const float *)(system->pattern +
                        (antennas.k * MIRA_POLS + mira_product_first(term->product)) * n);
    const float *b =
        (const float *)(system->pattern +
                        (antennas.j * MIRA_POLS + mira_product_second(term->product)) * n);
    const float im_sign = term->conjugate ? -1.0F : 1.0F;
#pragma omp simd
    for (size_t i = 0; i < n; i++) {
        const float re = a[2 * i] * b[2 * i] + a[2 * i + 1] * b[2 * i + 1];
        const float im = a[2 * i + 1] * b[2 * i] - a[2 * i] * b[2 * i + 1];
        const float weight = term->weight * system->solid_angle[i];
        response[2 * i] += weight * (re * washing_re[i] - im * washing_im[i]);
        response[2 * i + 1] += weight * im_sign * (re * washing_im[i] + im * washing_re[i]);
    }
}

void mira_system_response(const mira_system *system, int row, float complex *response,
                          float *scratch)
{
    const mira_layout *layout = system->aperture->layout;
    const size_t n = system->image->n_pixels;
    float *path_wl = scratch, *washing_re = path_wl + n, *washing_im = washing_re + n;
    for (size_t i = 0; i < n; i++) {
        response[i] = 0.0F;
        washing_re[i] = 1.0F;
        washing_im[i] = 0.0F;
    }
    for (int t = system->first_term[row]; t < system->first_term[row + 1]; t++) {
        const mira_term *term = &system->terms[t];
        if (term->entry < layout->n_baselines) {
            const mira_vec2 uv = mira_layout_uv(layout, term->entry);
            for (size_t i = 0; i < n; i++)
                path_wl[i] =
                    uv.x * system->image->direction[i].x + uv.y * system->image->direction[i].y;
            mira_washing_along(system->aperture->washing,
                               mira_layout_pair_of(layout, term->entry, term->product), n, path_wl,
                               washing_re, washing_im);
        }
        add_term(system, term, washing_re, washing_im, (float *)response);
    }
}

void mira_system_plane(const mira_star *star, mira_plane plane, const float complex *of_block,
                       float complex *of_plane)
{
    for (int point = 0; point < star->n_points; point++) {
        const float complex here = of_block[point],
                            opposite = conjf(of_block[mira_system_mirror(star, point)]);
        of_plane[point] =
            plane == MIRA_TXY_IM ? (here - opposite) * (-0.5F * I) : (here + opposite) * 0.5F;
    }
}
