# Bash completion for subdevsim. Commands, options and boards come from the program itself.
# shellcheck shell=bash

_subdevsim_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@" -- "${COMP_WORDS[COMP_CWORD]}")
}

_subdevsim_files() {
    compopt -o filenames 2>/dev/null
    _subdevsim_offer -f
}

_subdevsim_boards() {
    _subdevsim_offer -W "$("$1" boards 2>/dev/null | cut -d' ' -f1)"
}

_subdevsim_scene_keys() {
    compopt -o nospace 2>/dev/null
    _subdevsim_offer -W 'board= entity= pattern= file= stamp= light= temperature= signal='
}

# _subdevsim_from_help PROGRAM [COMMAND...]
_subdevsim_from_help() {
    local script='/^[Ss][Uu][Bb][A-Za-z]*:/,$ s/^  \([a-z][a-z-]*\).*/\1/p'
    [[ ${COMP_WORDS[COMP_CWORD]} != -* ]] || script='s/^ \{2,10\}\(-., *\)\?\(--[a-z-]*\).*/\2/p'
    _subdevsim_offer -W "$("$@" --help 2>/dev/null | sed -n "$script")"
}

_subdevsim() {
    local program=$1 current=${COMP_WORDS[COMP_CWORD]} command=() at
    COMPREPLY=()
    ((COMP_CWORD < 2)) || command=("${COMP_WORDS[1]}")
    for ((at = 2; at < COMP_CWORD; ++at)); do
        case ${command[*]}:${COMP_WORDS[at]} in
            fault:add | fault:list | fault:clear) command+=("${COMP_WORDS[at]}") ;;
            run:--)
                if declare -F _command_offset >/dev/null; then
                    _command_offset $((at + 1))
                elif ((COMP_CWORD == at + 1)); then
                    _subdevsim_offer -c
                else
                    _subdevsim_files
                fi
                return
                ;;
        esac
    done

    case ${COMP_WORDS[COMP_CWORD - 1]} in
        -b | --board) _subdevsim_boards "$program" && _subdevsim_files ;;
        --socket | --trace | -o | --output) _subdevsim_files ;;
        --sysroot) compopt -o filenames 2>/dev/null; _subdevsim_offer -d ;;
        --clock) _subdevsim_offer -W 'real free' ;;
        --intercept) _subdevsim_offer -W 'auto library syscalls' ;;
        --group) _subdevsim_offer -g ;;
        # Bash makes a word of the '=' in a scene's file=PATH.
        =) [[ ${COMP_WORDS[COMP_CWORD - 2]} != *file ]] || _subdevsim_files ;;
        --fault) ;;
        --scene) _subdevsim_scene_keys ;;
        *)
            case ${command[*]}:$current in
                *:-* | :* | fault:*) _subdevsim_from_help "$program" "${command[@]}" ;;
                boards:* | plug:* | unplug:*) _subdevsim_boards "$program" ;;
                check:*) _subdevsim_boards "$program" && _subdevsim_files ;;
                scene:*) _subdevsim_scene_keys ;;
                import:* | snapshot:*) _subdevsim_files ;;
            esac
            ;;
    esac
}

complete -F _subdevsim subdevsim
