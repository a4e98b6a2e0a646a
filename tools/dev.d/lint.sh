# shellcheck shell=bash
: "${repo:?}" "${build:?}"

# Major versions lay code out differently, and Debian 12 and 13 both have this one.
clang_format='clang-format-19'

# for_sources CMD...: runs CMD on the tracked C++ files.
for_sources() { git ls-files -z '*.cpp' '*.hpp' | xargs -0 --no-run-if-empty "$@"; }

tracked_scripts() {
    local file
    git ls-files -z | while IFS= read -rd '' file; do
        if [[ $file == *.sh ]] || { [[ -f $file ]] && head -n1 "$file" | grep -qE '^#!.*\b(ba)?sh\b'; }
        then
            printf '%s\0' "$file"
        fi
    done
}

cmd_lint() {
    (($# == 0)) || bad_usage
    local tidy=clang-tidy status=0
    if host_is_bookworm; then tidy=clang-tidy-16; fi
    # shellcheck disable=SC2154  # from build.sh
    install_packages git shellcheck mypy python3-pytest libumockdev-dev "$clang_format" "$tidy" \
        "${build_packages[@]}"
    cd "$repo" || exit

    # Every check runs, so that one pass shows all there is to fix.
    say "clang-format"
    for_sources "$clang_format" --dry-run -Werror || status=1
    say "shellcheck"
    tracked_scripts | xargs -0 --no-run-if-empty shellcheck --external-sources || status=1
    say "mypy"
    # Debian 12's pytest has no types for its decorator of hooks.
    /usr/bin/python3 -m mypy --strict --allow-untyped-decorators --cache-dir "$build/mypy" \
        packaging/pytest/pytest_subdevsim || status=1
    say "clang-tidy"
    configure -DSUBDEVSIM_CLANG_TIDY="$(command -v "$tidy")"
    cmake --build "$build" --target tidy -- -k 0 || status=1
    ((status == 0)) || die "lint failed; \`tools/dev format\` fixes what clang-format reported"
}

cmd_format() {
    (($# == 0)) || bad_usage
    install_packages git "$clang_format"
    cd "$repo" || exit
    for_sources "$clang_format" -i
}
