#!/usr/bin/env bash
# Shows that each starter compiles, that every one of its tests fails, and that they all pass on the solution.
# With HEATLAB set to the command, it also deals a student's readings and runs the solutions on them.
set -uo pipefail

# Relative paths are the caller's.
case ${CARGO_TARGET_DIR:-/} in /*) ;; *) export CARGO_TARGET_DIR=$PWD/$CARGO_TARGET_DIR ;; esac
case ${HEATLAB:-} in /*) ;; */*) export HEATLAB=$PWD/$HEATLAB ;; esac
cd "$(dirname "$0")" || exit 1

assignments=(air cylinder cooling emissivity extend conduction)
scratch=$(mktemp -d) || exit 1
trap 'rm -rf "$scratch"' EXIT
log=$scratch/log passed=0 failed=0

# Start from the versions that heatlab itself is tested with.
cp ../../Cargo.lock Cargo.lock

check() {
    local name=$1
    shift
    if "$@" >"$log" 2>&1; then
        passed=$((passed + 1))
        echo "ok      $name"
    else
        failed=$((failed + 1))
        echo "FAILED  $name"
        sed 's/^/    /' "$log"
    fi
}

# Runs one assignment's tests, and looks for a summary. Code that does not compile prints none.
tests_end_with() {
    local summary=$1
    shift
    cargo test --color never "$@" 2>&1 | tee "$scratch/tests"
    grep -Eq "^test result: $summary" "$scratch/tests"
}

solutions_run() {
    run() { cargo run --quiet --features solutions -- "$@"; }
    run 1 && run 2 "$scratch/cylinder.csv" && run 3 "$scratch/cooling.csv" &&
        run 4 "$scratch/black.csv" "$scratch/polished.csv" && run 5 "$scratch/cooling.csv" &&
        run 6 "$scratch/ball.csv"
}

check "formatting" rustfmt --check --edition 2024 src/*.rs ./?-*/*.rs solutions/*.rs
check "clippy on the starters" cargo clippy --all-targets -- -D warnings
check "clippy on the solutions" cargo clippy --all-targets --features solutions -- -D warnings
for name in "${assignments[@]}"; do
    check "$name: the starter compiles" cargo test --no-run --test "$name"
    check "$name: no test passes on the starter" tests_end_with 'FAILED\. 0 passed; [1-9]' --test "$name"
done
for name in "${assignments[@]}"; do
    check "$name: every test passes on the solution" \
        tests_end_with 'ok\. [1-9][0-9]* passed; 0 failed; 0 ignored' --test "$name" --features solutions
done
if [[ -n ${HEATLAB:-} ]]; then
    check "a student's readings are dealt" bash deal.sh 17 "$scratch"
    check "the solutions run on them" solutions_run
fi

echo "$passed passed, $failed failed"
((failed == 0))
