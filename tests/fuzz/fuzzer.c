/* SPDX-License-Identifier: GPL-3.0-or-later */
/* libFuzzer's entry; $MIRASIM_FUZZ names the target. A parser may accept or refuse any bytes, but
 * must not crash, leak, hang, or refuse without saying why. Inputs are written to the current
 * folder. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/fuzz/targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const char *name = getenv("MIRASIM_FUZZ");
    for (const fuzz_target *target = fuzz_targets; name && target->name; target++)
        if (strcmp(name, target->name) == 0) {
            target->accepts(&(fuzz_input){".", bytes, size}, &(mira_error){0});
            return 0;
        }
    fputs("MIRASIM_FUZZ names no target\n", stderr);
    abort();
}
