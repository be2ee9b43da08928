/* SPDX-License-Identifier: GPL-3.0-or-later */
/* libFuzzer's entry to the parsers of text files; $MIRASIM_FUZZ names one. A parser may accept or
 * refuse any bytes, but must not crash, leak, hang, or refuse without saying why. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "instrument/measured/touchstone.h"
#include "orbit/ephemeris.h"
#include "orbit/tle.h"
#include "scene/ionosphere/igrf.h"
#include "scene/ionosphere/ionex.h"
#include "scene/ionosphere/solar.h"
#include "sim/config/config.h"

/* In the current folder. Only Touchstone heeds the ending. */
static const char path[] = "input.s2p";

static double time_of_seeds(mira_error *err)
{
    double utc_s;
    if (!mira_utc_parse("2011-02-01T12:00:10Z", &utc_s, err))
        abort();
    return utc_s;
}

static bool read_config(mira_error *err)
{
    static mira_config config;
    return mira_config_defaults(&config, err) && mira_config_read_file(&config, path, err);
}

static bool read_tle(mira_error *err)
{
    mira_sgp4 sgp4;
    return mira_tle_read(path, "", time_of_seeds(err), &sgp4, NULL, err);
}

static bool read_ephemeris(mira_error *err)
{
    const double utc_s = time_of_seeds(err);
    mira_ephemeris *ephemeris = mira_ephemeris_read(path, utc_s, utc_s + 10.0, NULL, err);
    const bool ok = ephemeris != NULL;
    mira_ephemeris_destroy(ephemeris);
    return ok;
}

static bool read_touchstone(mira_error *err)
{
    mira_touchstone *network = mira_touchstone_read(path, err);
    const bool ok = network != NULL;
    mira_touchstone_destroy(network);
    return ok;
}

static bool read_ionex(mira_error *err)
{
    mira_ionex *ionex = mira_ionex_read(path, err);
    const bool ok = ionex != NULL;
    mira_ionex_destroy(ionex);
    return ok;
}

static bool read_igrf(mira_error *err)
{
    static mira_igrf igrf;
    return mira_igrf_read(path, &igrf, err);
}

static bool read_solar(mira_error *err)
{
    static mira_solar_history history;
    return mira_solar_read(path, &history, err);
}

static const struct {
    const char *name;
    bool (*read)(mira_error *err);
} parsers[] = {
    {"config", read_config},         {"tle", read_tle},     {"ephemeris", read_ephemeris},
    {"touchstone", read_touchstone}, {"ionex", read_ionex}, {"igrf", read_igrf},
    {"solar", read_solar},
};

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        abort();
    const char *name = getenv("MIRASIM_FUZZ");
    for (size_t i = 0; name && i < sizeof parsers / sizeof *parsers; i++) {
        if (strcmp(name, parsers[i].name) != 0)
            continue;
        mira_error err = {0};
        if (!parsers[i].read(&err) && !err.message[0])
            abort();
        return 0;
    }
    fputs("MIRASIM_FUZZ names no parser\n", stderr);
    abort();
}
