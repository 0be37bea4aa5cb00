#!/usr/bin/env bash
# Usage: deal.sh SEED FOLDER. Writes one student's computed readings to FOLDER, and prints the truth behind them.
set -euo pipefail
seed=${1:?give a seed and a folder} folder=${2:?give a seed and a folder}
here=$(dirname "$0")
mkdir -p "$folder"

deal() {
    local name=$1 case=$2 seed=$3
    shift 3
    printf '%s: ' "$name"
    # The readings come on standard output, and the truth on standard error.
    { "${HEATLAB:-heatlab}" simulate "$here/$case" --seed "$seed" "$@" >"$folder/$name.csv"; } 2>&1
}

# Each assignment has a seed of its own, so that one's answer is not the next one's.
deal cylinder 2-cylinder/case.toml "${seed}2" --vary scale --noise "1 K"
deal cooling 3-cooling/case.toml "${seed}3" --vary h --resolution "0.1 K"
# One seed, with h named first, gives both rods the same h.
deal black 4-emissivity/black.toml "${seed}4" --vary h,emissivity --resolution "0.1 K"
deal polished 4-emissivity/polished.toml "${seed}4" --vary h --resolution "0.1 K"
deal ball 6-conduction/case.toml "${seed}6" --vary h --resolution "0.1 K"
