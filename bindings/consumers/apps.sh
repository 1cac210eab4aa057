# shellcheck shell=bash
# Builds the Swift and Kotlin programs outside the checkout, and runs them against a real server.
# The caller is in the checkout, has run bindings/generate.sh, and has published the Kotlin package to dist/android.

# shellcheck source=bindings/prerequisites.sh
source bindings/prerequisites.sh
checkout=$PWD
build=$checkout/target/debug
outside=$(mktemp -d /tmp/meander.XXXXXX)
cp -R bindings/consumers/. "$outside"
declare port
reserve_port port
url=http://127.0.0.1:$port
server=

start_server() {
  "$build/meander" server serve --data "$outside/server" --listen "${url#http://}" >"$outside/url" 2>/dev/null &
  server=$!
  until grep -q listening "$outside/url"; do
    kill -0 "$server" || exit 1
    sleep 0.1
  done
}

stop_server() {
  [[ -z $server ]] || { kill "$server" && wait "$server"; }
  server=
  : >"$outside/url"
}

trap 'stop_server; rm -rf "$outside"' EXIT
stop_server
password=$("$build/meander" server sample --data "$outside/server" | sed -n 's/.*"password": "\(.*\)".*/\1/p')
start_server

# build_apps debug|release
build_apps() {
  swift_configuration=$1
  mkdir "$outside/meander-swift"
  cp -R bindings/swift/{Package.swift,Sources,Tests} "$outside/meander-swift"
  .ci/swift swift build -c "$1" --package-path "$outside/swift" -Xlinker -L"$build" -Xswiftc -warnings-as-errors >&2
  local published=(dist/android/no/meander/meander/*/meander-*.pom)
  mvn -q -B install:install-file -DpomFile="${published[0]}" -Dfile="${published[0]%.pom}.jar" >&2
  mvn -q -B -f "$outside/kotlin" package dependency:copy-dependencies >&2
  kotlin_class_path="$outside/kotlin/target/consumer-0.jar:$outside/kotlin/target/dependency/*"
}

swift_app() {
  LD_LIBRARY_PATH=$build .ci/swift "$outside/swift/.build/$swift_configuration/consumer" \
    "$url" "$outside/swift-home" "$password" "$1"
}

kotlin_app() {
  java -Djna.library.path="$build" -cp "$kotlin_class_path" MainKt "$url" "$outside/kotlin-home" "$password" "$1"
}
