#!/usr/bin/env bash
# Prints the table in docs/performance.md. It needs Linux, root, and the tools that .ci/run installs.
set -euo pipefail
cd "$(dirname "$0")/.."

{
  cargo build --locked --release -p meander-benches --features peers
  cargo build --locked --workspace
  for crate in meander-core meander-bare; do
    cargo rustc --locked -p "$crate" --lib --crate-type cdylib --profile phone
  done
  # The floor is the dependencies as they come, without the trimming in .cargo/config.toml.
  LIBSQLITE3_FLAGS='' cargo rustc --locked -p meander-bare --lib --crate-type cdylib --profile phone \
    --target-dir target/stock
  bindings/generate.sh
  .ci/gradle -q -p bindings/kotlin publishJvmPublicationToDistRepository
} >&2
# shellcheck source=bindings/consumers/apps.sh
source bindings/consumers/apps.sh
build_apps release
swift_app sign-in >/dev/null
kotlin_app sign-in >/dev/null

stripped_size() { strip -o "$outside/stripped" "target/$1.so" && stat -c %s "$outside/stripped"; }

echo "| What | Meander | Beside | Ratio | Target |"
echo "|---|---|---|---|---|"
{
  target/release/meander-benches
  swift_app time-can
  kotlin_app time-can
  target/release/meander-benches scale
  echo "size $(stripped_size phone/libmeander_core) $(stripped_size stock/phone/libmeander_bare)" \
    "$(stripped_size phone/libmeander_bare)"
  target/release/meander-benches load
  .ci/services target/release/meander-benches load
} | awk '
  function verdict(holds) { return holds ? "holds" : "**missed**" }
  $1 == "can" && $2 == "casbin" { casbin = $3; next }
  $1 == "can" {
    printf "| `access.can()` in %s | %.1f ns; %.0f ns with fetching `access` | `casbin`: %.1f µs | %.0f× faster | at least 100×: %s |\n",
      $2, $3, $4, casbin / 1000, casbin / $3, verdict(casbin / $3 >= 100)
    next
  }
  $1 == "size" {
    printf "| The stripped phone library | %.2f MB | the bare dependencies: %.2f MB | %.2f MB more | at most 1.5 MB: %s |\n",
      $2 / 1e6, $3 / 1e6, ($2 - $3) / 1e6, verdict($2 - $3 <= 1.5e6)
    printf "| The same, beside a floor whose SQLite is trimmed as ours is | %.2f MB | %.2f MB | %.2f MB more | |\n",
      $2 / 1e6, $4 / 1e6, ($2 - $4) / 1e6
    next
  }
  { print }'
