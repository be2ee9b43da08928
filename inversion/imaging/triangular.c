/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "inversion/imaging/triangular.h"

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

/* Rows whose sums are kept together: enough for each multiply-add not to wait for the one before.
 */
enum { BLOCK = 8 };

/* The matrix streams from memory, so each step asks for what lies this far ahead in one row. */
enum { AHEAD = 256 };

/* Takes from each of n_rows elements, starting at first_row, its row times the solved elements in
 * [from, to). A solved complex element is followed by j times itself, so that a complex row is just
 * a real one of twice the length. */
MIRA_INLINE void eliminate(const mira_factors *f, int first_row, int n_rows, int from, int to,
                           mira_lanes *x)
{
    const size_t parts = f->parts, stride = f->n * parts;
    const float *rows = f->matrix + first_row * stride;
    mira_lanes sums[BLOCK] = {0};
    for (size_t column = from * parts; column < to * parts; column++) {
        __builtin_prefetch(rows + column % BLOCK * stride + column + AHEAD);
#pragma GCC unroll BLOCK
        for (int i = 0; i < n_rows; i++)
            mira_lanes_add(-rows[i * stride + column], &x[column], &sums[i]);
    }
#pragma GCC unroll BLOCK
    for (int i = 0; i < n_rows; i++)
        mira_lanes_add(1.0F, &sums[i], &x[(first_row + i) * parts]);
}

MIRA_VECTORISED
static void eliminate_block(const mira_factors *f, int first_row, int from, int to, mira_lanes *x)
{
    eliminate(f, first_row, BLOCK, from, to, x);
}

/* Eliminates the last few columns of a row, and divides by its diagonal if it has one. */
MIRA_VECTORISED
static void finish_row(const mira_factors *f, int row, int from, int to, bool divide, mira_lanes *x)
{
    eliminate(f, row, 1, from, to, x);
    const float *diagonal = f->matrix + (size_t)row * (f->n + 1) * f->parts;
    if (f->parts == 1) {
        for (int lane = 0; divide && lane < MIRA_LANES; lane++)
            x[row].lane[lane] /= *diagonal;
        return;
    }
    const float complex scale = divide ? 1.0F / CMPLXF(diagonal[0], diagonal[1]) : 1.0F;
    float complex *value = (float complex *)&x[2 * row], *turned = (float complex *)&x[2 * row + 1];
    for (int set = 0; set < MIRA_LANES / 2; set++) {
        value[set] *= scale;
        turned[set] = I * value[set];
    }
}

/* The transpose was factored, so the lower triangle has the diagonal, and the pivots come last. */
void mira_factors_solve(const mira_factors *factors, mira_lanes *x)
{
    const int n = factors->n, odd = n % BLOCK;
    for (int row = 0; row < odd; row++)
        finish_row(factors, row, 0, row, true, x);
    for (int first = odd; first < n; first += BLOCK) {
        eliminate_block(factors, first, 0, first, x);
        for (int row = first; row < first + BLOCK; row++)
            finish_row(factors, row, first, row, true, x);
    }

    for (int end = n; end > odd; end -= BLOCK) {
        eliminate_block(factors, end - BLOCK, end, n, x);
        for (int row = end - 1; row >= end - BLOCK; row--)
            finish_row(factors, row, row + 1, end, false, x);
    }
    for (int row = odd - 1; row >= 0; row--)
        finish_row(factors, row, row + 1, n, false, x);

    for (int row = n - 1; row >= 0; row--) {
        mira_lanes *here = &x[row * factors->parts];
        mira_lanes *there = &x[(factors->pivots[row] - 1) * factors->parts];
        const mira_lanes swapped = *here;
        *here = *there;
        *there = swapped;
    }
}
