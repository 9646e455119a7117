#!/usr/bin/env bash
# Draws the pictures of docs/gallery.md from examples/. Tiled's tmxrasterizer draws the maps' samples, Pillow
# enlarges the island and crops a sheet, and the studio's screenshots need `npm ci` in web/.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo build --release --quiet --features vqvae
draw() { target/release/nutwfc solve "examples/$1.toml" --seed 1 -o "docs/gallery/$1.png" "${@:2}"; }

target/release/nutwfc solve examples/village.toml --seed 2 -o docs/gallery/village.png
QT_QPA_PLATFORM=offscreen tmxrasterizer examples/village/village.tmx docs/gallery/village-sample.png
draw farmland
QT_QPA_PLATFORM=offscreen tmxrasterizer --hide-layer Events examples/farmland/farmland.tmx docs/gallery/farmland-sample.png
target/release/nutwfc info examples/farmland.toml -o docs/gallery/farmland-sheet.png
target/release/nutwfc solve examples/art/island.png --size 64x48 --seed 1 --symmetry 8 --periodic-sample --scale 6 -o docs/gallery/start-result.png
target/release/nutwfc info examples/art/island.png --scale 8 -o docs/gallery/start-patterns.png
python3 -c 'from PIL import Image
sample = Image.open("examples/art/island.png")
sample.resize((6 * sample.width, 6 * sample.height), Image.NEAREST).save("docs/gallery/start-sample.png")'
target/release/nutwfc solve examples/hamlet --size 16x16 --seed 3 --scale 32 -o docs/gallery/hamlet.png
target/release/nutwfc info examples/hamlet -o docs/gallery/hamlet-sheet.png
python3 -c 'from PIL import Image
Image.open("docs/gallery/hamlet-sheet.png").crop((0, 0, 1000, 660)).save("docs/gallery/hamlet-sheet.png")'
draw stairs --scale 24
draw painted --polish 20
target/release/nutwfc solve examples/art/painted.jpg --tile-size 8 --classes 24 --classifier vqvae --model target/painted.safetensors \
  --size 80x60 --seed 1 --polish 20 -o docs/gallery/painted-vqvae.png
NUTWFC=$PWD/target/release/nutwfc node web/tests/screenshots.js
draw forest --scale 12
for name in hut house train; do draw "$name" --scale 10; done
draw city --scale 4
draw castle --scale 4
draw isle --scale 34
for name in tetrominoes dungeon hexmap; do draw "$name" --scale 16; done
draw duck --minimize '*' --timeout 5 --scale 12
draw maze --route
draw track
target/release/nutwfc solve examples/river.toml --seed 3 -o docs/gallery/river.png
draw platforms --route --scale 14
mkdir -p docs/gallery/constraints
for path in examples/constraints/*.toml; do
  name=$(basename "$path" .toml)
  flags=()
  grep -q 'art =' "$path" || flags+=(--scale 16)
  grep -qE '^type = "(path|reach)"' "$path" && flags+=(--route)
  draw "constraints/$name" "${flags[@]}"
done
target/release/nutwfc chunk examples/islands.toml --seed 7 --at -100000,2000 --size 384x192 --scale 2 -o docs/gallery/world.png
draw pipes --size 24x16
draw sudoku-puzzle --scale 32
draw islands --scale 4 -o docs/gallery/islands.gif --growth docs/gallery/growth.png
target/release/nutwfc info examples/hut.toml -o docs/gallery/sheet.png
target/release/nutwfc check examples/halls.toml --scale 20 -o docs/gallery/bottleneck.png || true
target/release/nutwfc compare examples/{tetrominoes,wang,islands,pipes,sudoku-puzzle,dungeon}.toml --timeout 1 -o docs/gallery/compare.png
