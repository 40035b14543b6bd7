#!/usr/bin/env bash
# Makes this machine's archive, and uses it as the manual says, on a path with no Node.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$root"
npm run --silent release -- "$(node --input-type=module -e 'console.log((await import("./scripts/executable/runtime.mjs")).HOST)')"
cp build/release/* "$scratch"
cd "$scratch"
sha256sum --check --ignore-missing SHA256SUMS
tar -xzf composenv-*.tar.gz --strip-components 1

for name in yaml commander ajv dotenv vscode-languageserver "Bun [0-9.]*" "GNU Library General Public License.*"; do
  grep -qx "$name" THIRD-PARTY-LICENSES || { echo "the notices lack $name" >&2; exit 1; }
done
cmp LICENSE "$root/LICENSE"

cd "$root/fixtures/shop"
expected=$(env -i PATH="$PATH" "$root/bin/composenv.js" --env-file .env.prod config)
[ "$(env -i PATH="$scratch" composenv --env-file .env.prod config)" = "$expected" ] || { echo "the output differs" >&2; exit 1; }
echo "the archive: ok"
