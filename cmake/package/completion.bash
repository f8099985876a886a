# Bash's completion for goldpipe. It reads the commands and options from --help.

_goldpipe() {
    local word=${COMP_WORDS[COMP_CWORD]} command=("${COMP_WORDS[0]/#\~/$HOME}")
    local help inner takes='' offers='' index each
    COMPREPLY=()

    for ((index = 1; index <= COMP_CWORD; ++index)); do
        each=${COMP_WORDS[index]}
        help=$("${command[@]}" --help 2>/dev/null) || return
        inner=$(sed -nE '/^Subcommands:/,/^$/ s/^  ([a-z]+) .*/\1/p' <<<"$help")
        ((index < COMP_CWORD)) || break

        if [[ $each == -- ]]; then
            ((index + 1 < COMP_CWORD)) || mapfile -t COMPREPLY < <(compgen -c -- "$word")
            return
        elif [[ -n $takes ]]; then
            takes=''
        elif [[ $each =~ ^--[a-z-]+$ ]]; then
            takes=$(sed -nE "s/^  $each ([A-Z][^ ]*|[^ ]*[|][^ ]*).*/\1/p" <<<"$help")
        elif grep -qxF -- "$each" <<<"$inner"; then
            command+=("$each")
        fi
    done

    if [[ $takes == *'|'* ]]; then
        offers=${takes//|/ }
    elif [[ -n $takes ]]; then
        return
    elif [[ $word == -* ]]; then
        offers=$(sed -nE 's/^  (-h,)?(--[a-z-]+).*/\2/p' <<<"$help")
    elif [[ ${command[1]-} == demo ]]; then
        offers='toolkit boot goldfish'
    else
        offers=$inner
    fi
    mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$word")
}

complete -o default -F _goldpipe goldpipe
