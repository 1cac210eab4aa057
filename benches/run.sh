#!/usr/bin/env bash
# Prints the table in docs/performance.md. It needs Linux, root, and the tools that .ci/run installs.
set -euo pipefail
cd "$(dirname "$0")/.."

{
  cargo build --locked --release -p meander-benches --features peers,server
  cargo build --locked --profile phone -p meander-benches --features peers
  cargo build --locked --workspace
  for crate in meander-core meander-bare; do
    cargo rustc --locked -p "$crate" --lib --crate-type cdylib --profile phone
  done
  GRADLE=.ci/gradle ./build-android.sh --desktop
} >&2
# shellcheck source=bindings/consumers/apps.sh
source bindings/consumers/apps.sh
build_apps release
swift_app sign-in >/dev/null
kotlin_app sign-in >/dev/null

stripped_size() { strip -o "$outside/stripped" "target/phone/$1.so" && stat -c %s "$outside/stripped"; }

export MEANDER_BENCH_SERVER=$PWD/target/release/meander-benches MEANDER_AUTOVACUUM=on
# Five thousand watchers each take a socket at both ends.
ulimit -n 20000
# It only counts, and is idle for a quarter of an hour, so it runs beside the rest.
target/phone/meander-benches traffic >"$outside/traffic" &
counting=$!
sleep 60

echo "| What | Meander | Beside | Ratio | Target |"
echo "|---|---|---|---|---|"
{
  target/phone/meander-benches
  swift_app time-can
  kotlin_app time-can
  target/phone/meander-benches backlog
  target/phone/meander-benches records
  target/phone/meander-benches scale
  echo "size $(stripped_size libmeander_core) $(stripped_size libmeander_bare)"
  for part in syncs first-syncs idle requests organisations imports watchers previews portal; do
    .ci/services "$MEANDER_BENCH_SERVER" "$part"
  done
} | awk '
  function verdict(holds) { return holds ? "holds" : "**missed**" }
  $1 == "can" && $2 == "casbin" { casbin = $3; next }
  $1 == "can" {
    printf "| `access.can()` in %s | %.1f ns; %.0f ns with fetching `access` ", $2, $3, $4
    printf "| `casbin`: %.1f µs | %.0f× faster | at least 100×: %s |\n",
      casbin / 1000, casbin / $3, verdict(casbin / $3 >= 100)
    next
  }
  $1 == "size" {
    printf "| The stripped phone library | %.2f MB | the bare dependencies: %.2f MB | | at most 6.0 MB: %s |\n",
      $2 / 1e6, $3 / 1e6, verdict($2 <= 6.0e6)
    next
  }
  { print }'
wait "$counting"
cat "$outside/traffic"
