# SPDX-License-Identifier: GPL-3.0-or-later
# Bash completion for mirasim. Commands, options and keys come from the program itself.

_mirasim_keys() {
    "$1" config 2>/dev/null | awk '
        /^ *[a-z_0-9]+ = \{$/ { path[depth++] = $1; next }
        /^ *\};$/ { depth--; next }
        /^ *(# )?[a-z_0-9]+ = / {
            for (i = 0; i < depth; i++) printf "%s.", path[i]
            print ($1 == "#" ? $2 : $1) "="
        }'
}

_mirasim() {
    local program=$1 word=$2 before=$3 words
    if ((COMP_CWORD == 1)) && [[ $word != -* ]]; then
        words=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
    elif [[ $before == --set ]]; then
        words=$(_mirasim_keys "$program")
        compopt -o nospace 2>/dev/null
    elif [[ $word == -* ]]; then
        words=$("$program" "${COMP_WORDS[@]:1:COMP_CWORD>1}" --help 2>/dev/null | grep -oE -- '--[a-z-]+' | sort -u)
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _mirasim mirasim
