/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_CORE_BASE_EMBED_H
#define MIRA_CORE_BASE_EMBED_H

/* Puts a file of data/ into the library, so that the program runs from any directory.
 * MIRA_EMBED(x, "data/x.nc"), at the start of a line, defines the bytes from x up to x_end. */
#define MIRA_EMBED(name, path)                                                           \
    __asm__(".pushsection .rodata\n.balign 16\n" #name ":\n.incbin \"" path "\"\n" #name \
            "_end:\n.popsection\n");                                                     \
    /* NOLINTNEXTLINE(bugprone-macro-parentheses): these are declarators */              \
    extern const unsigned char name[] __attribute__((visibility("hidden"))),             \
        name##_end[] __attribute__((visibility("hidden")))

#endif
