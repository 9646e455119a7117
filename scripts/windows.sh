#!/usr/bin/env bash
# Builds for Windows with mingw-w64, and runs the command line's tests under Wine. More arguments go to the tests.
# On Debian it needs the packages g++-mingw-w64-x86-64-posix, wine and wine64.
set -euo pipefail
cd "$(dirname "$0")/.."
target=x86_64-pc-windows-gnu
[ -d "$(rustc --print sysroot)/lib/rustlib/$target" ] || rustup target add $target

# CaDiCaL needs the C++ library, which Windows finds on its path.
runtime=$(dirname "$(x86_64-w64-mingw32-g++ -print-file-name=libstdc++-6.dll)")
threads=$(dirname "$(x86_64-w64-mingw32-g++ -print-file-name=libwinpthread-1.dll)")

# Rust asks this library for random bytes. Windows has it, and Wine 8 does not; this one passes the call on.
mkdir -p target/wine-extra
x86_64-w64-mingw32-gcc -shared -x c - -o target/wine-extra/bcryptprimitives.dll -ladvapi32 <<'END'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
END

export WINEPATH="$runtime;$threads;$PWD/target/wine-extra" WINEDEBUG=-all WINEPREFIX=$PWD/target/wine LC_ALL=C.UTF-8
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
cargo test --locked --target $target --test cli -- "$@"
