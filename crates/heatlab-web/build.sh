#!/usr/bin/env bash
# Builds target/heatlab.html. It needs `rustup target add wasm32-unknown-unknown`, gzip and openssl.
# Given a .wasm file, it skips the compiling and only puts the page together.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
target=${CARGO_TARGET_DIR:-$here/../../target}
mkdir -p "$target"
target=$(cd "$target" && pwd)

if [ $# -eq 0 ]; then
  cargo build --locked --manifest-path "$here/Cargo.toml" --profile page --target wasm32-unknown-unknown
fi
wasm=${1:-$target/wasm32-unknown-unknown/page/heatlab_web.wasm}

# A page opened from disk cannot import modules, so they are joined into one. Their top-level names must differ.
joined() {
  for module; do
    sed -e '/^import .*;$/d' -e '/^import {$/,/^} from /d' -e 's/^export //' "$here/page/$module.js"
  done
}
script=$(joined library dom files fitter form plot questions result session main)
worker=$(joined library worker)
hash=$(printf '%s' "$script" | openssl dgst -sha256 -binary | openssl base64 -A)

while IFS= read -r line; do
  case $line in
    *'<!-- policy -->')
      printf '<meta http-equiv="Content-Security-Policy" content="%s; %s">\n' \
        "default-src 'none'; script-src 'sha256-$hash' 'wasm-unsafe-eval'; worker-src blob:" \
        "style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
      ;;
    *'<!-- styles -->')
      printf '<style>\n%s\n</style>\n' "$(cat "$here/../heatlab-report/src/style.css" "$here/page/page.css")"
      ;;
    *'<!-- scripts -->')
      printf '<script type="text/plain" id="wasm">'
      gzip -9 -n <"$wasm" | openssl base64 -A
      printf '</script>\n<script type="text/plain" id="worker">%s</script>\n' "$worker"
      printf '<script type="module">%s</script>\n' "$script"
      ;;
    *) printf '%s\n' "$line" ;;
  esac
done <"$here/page/index.html" >"$target/heatlab.html"
echo "Wrote $target/heatlab.html"
