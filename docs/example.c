/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How the image noise follows the receivers' noise temperature, through the library.
 *
 *   cc example.c $(pkg-config --cflags --libs mirasim) -o example && ./example [CONFIG] */

#include <mirasim.h>
#include <stdio.h>

static mira_status print_noise(mira_simulation *simulation, const char *receiver_k)
{
    double noise_k = 0.0;
    mira_status status = mira_simulation_set(simulation, "instrument.receiver.noise_k", receiver_k);
    if (status == MIRA_OK)
        status = mira_simulation_run(simulation, NULL);
    if (status == MIRA_OK)
        status = mira_simulation_statistic(simulation, "sensitivity", "x", "af", &noise_k);
    if (status == MIRA_OK)
        printf("receivers at %s K: image noise %.2f K\n", receiver_k, noise_k);
    return status;
}

int main(int argc, char **argv)
{
    mira_simulation *simulation = mira_simulation_create();
    if (!simulation)
        return MIRA_FAILED;
    mira_status status = argc > 1 ? mira_simulation_load(simulation, argv[1])
                                  : mira_simulation_set(simulation, "run.snapshots", "32");

    const char *const temperatures_k[] = {"100", "200"};
    for (int i = 0; i < 2 && status == MIRA_OK; i++)
        status = print_noise(simulation, temperatures_k[i]);

    if (status != MIRA_OK)
        fprintf(stderr, "%s\n", mira_simulation_error(simulation));
    mira_simulation_destroy(simulation);
    return (int)status;
}
