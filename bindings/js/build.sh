#!/usr/bin/env bash
# Builds the WebAssembly module and its glue, into wasm/.
set -euo pipefail
cd "$(dirname "$0")"
target=wasm32-unknown-unknown
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/../target}

# The glue must come from the same version of wasm-bindgen as the module.
version=$(sed -n 's/^wasm-bindgen = "=\(.*\)"/\1/p' Cargo.toml)
export PATH=$CARGO_TARGET_DIR/tools/bin:$PATH
if [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $version" ]; then
  cargo install --quiet --debug --force --root "$CARGO_TARGET_DIR/tools" wasm-bindgen-cli --version "$version" --bin wasm-bindgen
fi

# Messages name no folder of the machine that builds it.
RUSTFLAGS="-C target-feature=+simd128 --remap-path-prefix=$HOME=~ --remap-path-prefix=$(cd ../.. && pwd)=."
export RUSTFLAGS
build=(build --locked --quiet --profile web --target $target)
if [ -d "$(rustc --print sysroot)/lib/rustlib/$target" ]; then
  cargo "${build[@]}"
elif linker=$(command -v wasm-ld-22) && [ -d /usr/lib/rustlib/src/rust ]; then
  # Debian's toolchain has no such target, but has the source to build it from.
  # That also allows smaller sorting routines, and a panic that traps with no message.
  RUSTFLAGS+=" -Zunstable-options -Cpanic=immediate-abort"
  PATH=/usr/bin:$PATH RUSTC_BOOTSTRAP=1 CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$linker \
    /usr/bin/cargo "${build[@]}" -Zbuild-std=std,panic_abort -Zbuild-std-features=optimize_for_size
else
  echo "Run 'rustup target add $target', or on Debian, install rustc-web, cargo-web, rust-web-src and lld-22." >&2
  exit 1
fi
wasm-bindgen --target web --remove-name-section --remove-producers-section --out-dir wasm "$CARGO_TARGET_DIR/$target/web/nutwfc_js.wasm"
