/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The packed FFT against the sum that defines it. */

#include "core/aperture/transform.h"
#include "core/base/units.h"
#include "tests/support/support.h"

static double complex plain_sum(const mira_transform_plan *plan, const float *tb_k, mira_node node)
{
    double complex sum = 0.0;
    for (size_t i = 0; i < plan->grid->n; i++) {
        const mira_node index = plan->grid->index[i];
        sum += (double)plan->weight[i] * tb_k[i] *
               mira_phasor(-2.0 * M_PI * (node.m * index.m + node.n * index.n) / plan->side);
    }
    return sum;
}

/* Every frequency of two periods, Nyquist's included, of a rough plane with holes in its weight.
 * Half of the second side is odd, and the third leaves most of its cell empty. The nodes come by
 * rows or by columns. The sums are of order 10, and the tolerance covers rounding. */
START_TEST(every_component_is_the_defining_sum)
{
    mira_error err;
    mira_pool pool = {0};
    const int side = (int[]){16, 18, 40}[_i / 2], n_nodes = 4 * side * side;
    const mira_lattice lattice = mira_lattice_hexagonal(0.875);
    mira_grid *grid = mira_grid_create(&lattice, side < 40 ? side / 2 : 6, &err);
    assert_ok(grid, err);
    float *weight = mira_pool_take(&pool, grid->n, sizeof *weight);
    float *tb_k = mira_pool_take(&pool, grid->n, sizeof *tb_k);
    mira_node *nodes = mira_pool_take(&pool, n_nodes, sizeof *nodes);
    float complex *components = mira_pool_take(&pool, n_nodes, sizeof *components);
    for (size_t i = 0; i < grid->n; i++) {
        weight[i] = i % 7 ? grid->zeta[i] : 0.0F;
        tb_k[i] = (float)cos((double)(i * i));
    }
    for (int i = 0; i < n_nodes; i++) {
        const int slow = i / (2 * side) - side, fast = i % (2 * side) - side;
        nodes[i] = _i % 2 ? (mira_node){fast, slow} : (mira_node){slow, fast};
    }

    const mira_transform_plan plan = {grid, weight, side, n_nodes, nodes};
    mira_transform *transform = mira_transform_create(&plan, &err);
    assert_ok(transform, err);
    mira_transform_apply(transform, tb_k, components);
    for (int i = 0; i < n_nodes; i++)
        assert_complex_near(components[i], plain_sum(&plan, tb_k, nodes[i]), 2e-5);
    mira_transform_destroy(transform);
    mira_grid_destroy(grid);
    mira_pool_release(&pool);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_component_is_the_defining_sum, 0, 6);
}
