/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/config/sections.h"

#include "sim/config/config.h"

/* To add a section:
 *   1. write its table in params_<section>.c and declare it in sections.h;
 *   2. give its settings struct a member in mira_config (config.h);
 *   3. mount it below. Sections are printed in this order.
 *
 * A table of the scene is mounted in two members of the same type, the true scene and the
 * processor's auxiliary one, which gives it a second set of keys under processor.auxiliary:
 *
 *     {"scene.ionosphere", &mira_ionosphere_section, IN(scene.ionosphere),
 *      AUXILIARY(auxiliary.ionosphere)},
 */
#define IN(member) .offset = offsetof(mira_config, member)
#define AUXILIARY(member) .auxiliary_offset = offsetof(mira_config, member)

static const mira_mount mounts[] = {
    {"run", &mira_run_section, IN(run)},
    {"orbit", &mira_orbit_section, IN(orbit)},
    {"scene", &mira_scene_section, IN(scene), AUXILIARY(auxiliary)},
    {"scene.ionosphere", &mira_ionosphere_section, IN(scene.ionosphere),
     AUXILIARY(auxiliary.ionosphere)},
    {"instrument", &mira_instrument_section, IN(instrument)},
    {"instrument", &mira_ageing_section, IN(instrument)},
    {"instrument.measured", &mira_measured_section, IN(instrument.measured)},
    {"calibration", &mira_calibration_section, IN(calibration)},
    {"mission", &mira_mission_section, IN(mission)},
    {"processor", &mira_processor_section, IN(processor)},
    {"processor", &mira_corrections_section, IN(processor.corrections)},
    {"processor.stability", &mira_stability_section, IN(processor.stability)},
    {"processor.ground", &mira_ground_section, IN(processor.ground)},
    {"processor.retrieval", &mira_retrieval_section, IN(processor.retrieval)},
    {"processor.field_errors", &mira_field_errors_section, IN(processor.ground.errors)},
    {"output", &mira_output_section, IN(output)},
    {"sweep", &mira_sweep_section, IN(sweep)},
    {0},
};

const mira_schema mira_config_schema = {
    .mounts = mounts,
    .size = sizeof(mira_config),
    .stated_offset = offsetof(mira_config, stated),
};
