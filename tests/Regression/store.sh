#!/usr/bin/env bash
# Stores an example's trajectory anew. Use it for a new example, or for a result that has been shown to be wrong.
set -euo pipefail
cd "$(dirname "$0")/../.."
scenario=${1:?usage: tests/Regression/store.sh examples/NAME.yaml}
stored=tests/Regression/Data/stored/$(basename "$scenario" .yaml)
fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT

${REGGE:-dotnet run --project src/Regge.Host -c Release --} run "$scenario" --out "$fresh/run"
# Only what `regge verify` compares is kept, which includes power.csv and departure.csv, and slices and rays only if they are small.
rm "$fresh"/run/{*.svg,counterparts.csv,manifest.json}
find "$fresh/run" \( -name slices.h5 -o -name rays.csv \) -size +100k -delete
rm -rf "$stored"
mkdir -p "$(dirname "$stored")"
mv "$fresh/run" "$stored"
