#!/usr/bin/env bash
# Builds the files of a release into target/dist, and tries each in a folder outside the checkout: all must give one map.
# It needs Python, Node, a C compiler and what bindings/js/README.md names. PROFILE=dev is a quicker trial.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
profile=${PROFILE:-release}
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
built=$CARGO_TARGET_DIR/${profile/#dev/debug}
dist=$CARGO_TARGET_DIR/dist
name=nutwfc-$(sed -n '0,/^version = /s/^version = "\(.*\)"/\1/p' Cargo.toml)-$(rustc --print host-tuple)
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
rm -rf "$dist"
mkdir -p "$dist"

echo "== building"
cargo build --locked --quiet --profile "$profile"
tar -czf "$dist/$name.tar.gz" LICENSE-* README.md -C "$built" nutwfc
cargo build --locked --quiet --profile "$profile" --manifest-path bindings/Cargo.toml --package nutwfc-c
tar -czf "$dist/$name-c.tar.gz" LICENSE-* -C "$root/bindings/c" Nutwfc.cs -C include nutwfc.h -C "$built" libnutwfc_c.a libnutwfc_c.so
python3 -m venv "$outside/venv"
MATURIN_PEP517_ARGS="--profile $profile --locked" "$outside/venv/bin/pip" wheel --quiet --no-deps --wheel-dir "$dist" ./bindings/python
(cd bindings/js && npm ci --silent && npm run --silent build && npm pack --silent --pack-destination "$dist" >/dev/null)

echo "== trying"
cp -r examples/village examples/village.toml "$outside"
cd "$outside"
tar -xzf "$dist/$name.tar.gz"
./nutwfc solve village.toml --seed 2 --solver varisat --json >expected.json

tar -xzf "$dist/$name-c.tar.gz"
cat >level.c <<'END'
#include <stdio.h>
#include "nutwfc.h"

int main(void) {
    NutwfcProblem *problem = nutwfc_problem_load("village.toml", NULL, NULL, NULL);
    NutwfcResult *result = nutwfc_solve(problem, "{\"seed\": 2, \"solver\": \"varisat\"}", NULL, NULL);
    return fputs(nutwfc_bytes_data(nutwfc_result_encode(result, "json", 0, NULL)), stdout) < 0;
}
END
cc level.c libnutwfc_c.a -lstdc++ -lm -o level
./level | cmp - expected.json

venv/bin/pip install --quiet "$dist"/*.whl
venv/bin/python -c 'import nutwfc; print(nutwfc.solve("village.toml", seed=2, solver="varisat").to_json(), end="")' | cmp - expected.json

echo '{ "type": "module" }' >package.json
npm install --silent --offline --no-audit "$dist"/*.tgz
cat >level.js <<'END'
import { Problem, init } from "nutwfc";

await init();
process.stdout.write((await Problem.load("village.toml")).solve({ seed: 2 }).toJson());
END
node level.js | cmp - expected.json

echo "== all four give the same map"
ls "$dist"
