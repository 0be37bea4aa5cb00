#!/usr/bin/env bash
# Times heatlab beside scipy, numba, lmfit and ht + CoolProp, and prints the tables of docs/speed.md.
# Arguments choose parts, as in `benches/compare.sh plate length`. Needs cargo and Python 3.11; installs the rest under target/.
set -euo pipefail
cd "$(dirname "$0")/.."
target=${CARGO_TARGET_DIR:-target}
python=$(scripts/python-env.sh)
"$python" -m pip install --quiet --disable-pip-version-check -r benches/requirements.txt
cargo build --release --quiet -p heatlab-cli -p heatlab-benches
# One thread on both sides, and whichever BLAS kernels numpy finds best.
env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1 \
  "$python" benches/compare.py "$target/release" "$@"
