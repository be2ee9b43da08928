/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "inversion/imaging/matrix_free.h"

enum { PIECES = MIRA_LANES / MIRA_SETS };

/* Images live on one alias period. As in mira_operator, the kernels act on the spectrum of a cell
 * that is several periods wide. */
struct mira_matrix_free {
    mira_pool pool;
    const mira_system *system;
    mira_piece_solver *solver;
    int side; /* of the cell */

    int *row_in_period;    /* [row] */
    float *window;         /* [row] */
    int *pixel_in_cell;    /* [pixel] */
    float complex *gain;   /* [pixel]: what the plain inverse multiplies by */
    float complex *kernel; /* [row][tap] */
    int *tap_in_cell;      /* [row][tap] */
    mira_piece pieces[PIECES];
};

static void rows_to_pixels(const mira_piece *piece, const mira_sets *rows)
{
    const mira_matrix_free *m = piece->owner;
    mira_square_clear(&piece->period);
    for (int row = 0; row < piece->n_rows; row++)
        piece->period.values[m->row_in_period[row]] = rows[row];
    mira_square_synthesise(&piece->period);
}

static void pixels_to_rows(const mira_piece *piece, mira_sets *rows)
{
    const mira_matrix_free *m = piece->owner;
    mira_square_analyse(&piece->period);
    for (int row = 0; row < piece->n_rows; row++)
        rows[row] = mira_system_measures(m->system, row)
                        ? piece->period.values[m->row_in_period[row]]
                        : (mira_sets){0};
}

MIRA_VECTORISED
static void gather(const mira_matrix_free *m, const mira_sets *spectrum, mira_sets *rows)
{
    const size_t n_taps = m->system->kernels->taps->n_taps;
    for (int row = 0; row < m->system->n_rows; row++) {
        mira_sets by_re = {0}, by_im = {0};
        for (size_t i = row * n_taps; i < (row + 1) * n_taps; i++) {
            mira_sets_add(crealf(m->kernel[i]), &spectrum[m->tap_in_cell[i]], &by_re);
            mira_sets_add(cimagf(m->kernel[i]), &spectrum[m->tap_in_cell[i]], &by_im);
        }
        rows[row] = mira_sets_times(I, &by_im);
        mira_sets_add(1.0F, &by_re, &rows[row]);
    }
}

MIRA_VECTORISED
static void scatter(const mira_matrix_free *m, const mira_sets *rows, mira_sets *spectrum)
{
    const size_t n_taps = m->system->kernels->taps->n_taps;
    for (int row = 0; row < m->system->n_rows; row++) {
        const mira_sets value = rows[row], turned = mira_sets_times(-I, &value);
        for (size_t i = row * n_taps; i < (row + 1) * n_taps; i++) {
            const float complex coefficient = m->kernel[i];
            mira_sets *to = &spectrum[m->tap_in_cell[i]];
            mira_sets_add(crealf(coefficient), &value, to);
            mira_sets_add(cimagf(coefficient), &turned, to);
        }
    }
}

void mira_piece_g(const mira_piece *piece, const mira_sets *from, mira_sets *to)
{
    const mira_matrix_free *m = piece->owner;
    rows_to_pixels(piece, from);
    mira_square_clear(&piece->cell);
    for (int pixel = 0; pixel < m->system->image->n_pixels; pixel++)
        mira_sets_add(m->system->solid_angle[pixel], &piece->period.values[pixel],
                      &piece->cell.values[m->pixel_in_cell[pixel]]);
    mira_square_analyse(&piece->cell);
    gather(m, piece->cell.values, to);
}

void mira_piece_g_adjoint(const mira_piece *piece, const mira_sets *from, mira_sets *to)
{
    const mira_matrix_free *m = piece->owner;
    mira_square_clear(&piece->cell);
    scatter(m, from, piece->cell.values);
    mira_square_synthesise(&piece->cell);
    for (int pixel = 0; pixel < m->system->image->n_pixels; pixel++)
        piece->period.values[pixel] = mira_sets_times(m->system->solid_angle[pixel],
                                                      &piece->cell.values[m->pixel_in_cell[pixel]]);
    pixels_to_rows(piece, to);
}

static void plain(const mira_piece *piece, bool adjoint, const mira_sets *from, mira_sets *to)
{
    const mira_matrix_free *m = piece->owner;
    rows_to_pixels(piece, from);
    for (int pixel = 0; pixel < m->system->image->n_pixels; pixel++)
        piece->period.values[pixel] = mira_sets_times(
            adjoint ? conjf(m->gain[pixel]) : m->gain[pixel], &piece->period.values[pixel]);
    pixels_to_rows(piece, to);
}

void mira_piece_plain(const mira_piece *piece, const mira_sets *from, mira_sets *to)
{
    plain(piece, false, from, to);
}

void mira_piece_plain_adjoint(const mira_piece *piece, const mira_sets *from, mira_sets *to)
{
    plain(piece, true, from, to);
}

void mira_piece_start(const mira_piece *piece, mira_sets *residual)
{
    mira_piece_plain(piece, piece->samples, piece->components);
    mira_piece_g(piece, piece->components, residual);
    for (int row = 0; row < piece->n_rows; row++)
        for (int set = 0; set < MIRA_SETS; set++)
            residual[row].set[set] = piece->samples[row].set[set] - residual[row].set[set];
    mira_piece_plain(piece, residual, residual);
}

void mira_piece_add(const mira_piece *piece, const float factor[MIRA_SETS], const mira_sets *from,
                    mira_sets *to)
{
    for (int row = 0; row < piece->n_rows; row++)
        for (int set = 0; set < MIRA_SETS; set++)
            to[row].set[set] += factor[set] * from[row].set[set];
}

double mira_piece_judge(const mira_piece *piece, const mira_sets *residual,
                        bool unfinished[MIRA_SETS])
{
    double mean_square[MIRA_SETS] = {0}, worst_k = 0.0; /* by Parseval's theorem */
    for (int row = 0; row < piece->n_rows; row++)
        for (int set = 0; set < MIRA_SETS; set++)
            mean_square[set] += mira_abs2(piece->owner->window[row] * residual[row].set[set]);
    for (int set = 0; set < MIRA_SETS; set++) {
        unfinished[set] = sqrt(mean_square[set]) > piece->settings->tolerance_k;
        worst_k = fmax(worst_k, sqrt(mean_square[set]));
    }
    return worst_k;
}

/* The mean pattern is the mean of the zero baselines' kernels, summed here by an FFT. */
static void invert_mean_pattern(mira_matrix_free *m)
{
    const mira_system *system = m->system;
    const mira_layout *layout = system->aperture->layout;
    const mira_taps *taps = system->kernels->taps;
    mira_sets *cell = m->pieces[0].cell.values;
    for (int entry = layout->n_baselines; entry < layout->n_entries; entry++) {
        const mira_term term = {entry, (mira_product)system->block, false,
                                1.0F / (float)layout->n_antennas};
        for (int tap = 0; tap < taps->n_taps; tap++)
            cell[mira_wrap_node(taps->nodes[tap], m->side)].set[0] +=
                mira_system_coefficient(system, &term, tap);
    }
    mira_square_analyse(&m->pieces[0].cell);
    const double n_pixels = system->image->n_pixels; /* neither FFT is normalised */
    for (int pixel = 0; pixel < system->image->n_pixels; pixel++)
        m->gain[pixel] = 1.0 / (n_pixels * n_pixels * system->solid_angle[pixel] *
                                cell[m->pixel_in_cell[pixel]].set[0]);
}

static bool average_kernels(mira_matrix_free *m, mira_error *err)
{
    const mira_system *system = m->system;
    const mira_taps *taps = system->kernels->taps;
    const size_t size = (size_t)system->n_rows * taps->n_taps;
    m->kernel = mira_pool_take(&m->pool, size, sizeof *m->kernel);
    m->tap_in_cell = mira_pool_take(&m->pool, size, sizeof *m->tap_in_cell);
    if (!mira_pool_check(&m->pool, "the averaged kernels", err))
        return false;
#pragma omp parallel for
    for (int row = 0; row < system->n_rows; row++) {
        const mira_node u = mira_system_node(system, row);
        for (int tap = 0; tap < taps->n_taps; tap++) {
            const size_t at = (size_t)row * taps->n_taps + tap;
            const mira_node w = taps->nodes[tap];
            m->tap_in_cell[at] = mira_wrap_node(
                (mira_node){taps->periods * u.m + w.m, taps->periods * u.n + w.n}, m->side);
            for (int t = system->first_term[row]; t < system->first_term[row + 1]; t++)
                m->kernel[at] += mira_system_coefficient(system, &system->terms[t], tap);
        }
    }
    return true;
}

static bool take_piece(mira_matrix_free *m, const mira_imaging_settings *settings,
                       mira_piece *piece, mira_error *err)
{
    *piece = (mira_piece){.owner = m, .settings = settings, .n_rows = m->system->n_rows};
    piece->samples = mira_pool_take(&m->pool, piece->n_rows, sizeof(mira_sets));
    piece->components = mira_pool_take(&m->pool, piece->n_rows, sizeof(mira_sets));
    for (int i = 0; i < MIRA_PIECE_VECTORS; i++)
        piece->vectors[i] = mira_pool_take(&m->pool, piece->n_rows, sizeof(mira_sets));
    return mira_pool_check(&m->pool, "matrix-free imaging", err) &&
           mira_square_take(&piece->period, &m->pool, m->system->image->per_period, err) &&
           mira_square_take(&piece->cell, &m->pool, m->side, err);
}

static bool fill(mira_matrix_free *m, const mira_imaging_settings *settings, mira_error *err)
{
    const mira_system *system = m->system;
    const mira_image *image = system->image;
    m->side = system->kernels->taps->periods * image->per_period;
    m->row_in_period = mira_pool_take(&m->pool, system->n_rows, sizeof *m->row_in_period);
    m->window = mira_pool_take(&m->pool, system->n_rows, sizeof *m->window);
    m->pixel_in_cell = mira_pool_take(&m->pool, image->n_pixels, sizeof *m->pixel_in_cell);
    m->gain = mira_pool_take(&m->pool, image->n_pixels, sizeof *m->gain);
    const float *window = mira_star_window_take(&m->pool, image->star, settings->window);
    for (int piece = 0; piece < PIECES; piece++)
        if (!take_piece(m, settings, &m->pieces[piece], err))
            return false;

    for (int row = 0; row < system->n_rows; row++) {
        m->row_in_period[row] = mira_wrap_node(mira_system_node(system, row), image->per_period);
        m->window[row] =
            window[row < image->star->n_points ? row : mira_system_mirror(image->star, row)];
    }
    for (int pixel = 0; pixel < image->n_pixels; pixel++)
        m->pixel_in_cell[pixel] = mira_wrap_node(image->index[pixel], m->side);
    invert_mean_pattern(m);
    return true;
}

mira_matrix_free *mira_matrix_free_create(const mira_system *system,
                                          const mira_imaging_settings *settings,
                                          mira_piece_solver *solver, bool plain_only,
                                          mira_error *err)
{
    mira_matrix_free *m = mira_pool_object(sizeof *m, "matrix-free imaging", err);
    if (!m)
        return NULL;
    m->system = system;
    m->solver = solver;
    if (fill(m, settings, err) && (plain_only || average_kernels(m, err)))
        return m;
    mira_matrix_free_destroy(m);
    return NULL;
}

void mira_matrix_free_destroy(void *self)
{
    mira_matrix_free *m = self;
    if (!m)
        return;
    for (int piece = 0; piece < PIECES; piece++) {
        mira_square_drop_plans(&m->pieces[piece].period);
        mira_square_drop_plans(&m->pieces[piece].cell);
    }
    mira_pool_release(&m->pool);
}

static double solve_piece(const mira_piece *piece, int n, float complex *samples)
{
    const size_t n_rows = piece->n_rows;
    for (size_t row = 0; row < n_rows; row++)
        for (int set = 0; set < MIRA_SETS; set++)
            piece->samples[row].set[set] = set < n ? samples[set * n_rows + row] : 0.0F;
    const double residual_k = piece->owner->solver(piece);
    for (size_t row = 0; row < n_rows; row++)
        for (int set = 0; set < MIRA_SETS && set < n; set++)
            samples[set * n_rows + row] = piece->components[row].set[set];
    return residual_k;
}

double mira_matrix_free_solve(void *self, int n, float complex *samples)
{
    const mira_matrix_free *m = self;
    double residual_k[PIECES] = {0}, worst_k = 0.0;
#pragma omp taskloop grainsize(1) shared(residual_k)
    for (int first = 0; first < n; first += MIRA_SETS)
        residual_k[first / MIRA_SETS] = solve_piece(&m->pieces[first / MIRA_SETS], n - first,
                                                    samples + (size_t)first * m->system->n_rows);
    for (int piece = 0; piece < PIECES; piece++)
        worst_k = fmax(worst_k, residual_k[piece]);
    return worst_k;
}
