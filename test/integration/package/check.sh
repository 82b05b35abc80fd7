#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from a git URL, and uses it in each module system.
set -euo pipefail
root=$(cd "$(dirname "$0")/../../.." && pwd)
tools=$root/test/integration/node_modules/.bin
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cd "$root"
npm pack --silent --pack-destination "$work" >/dev/null
tarball=$(echo "$work"/*.tgz)
"$tools/publint" --strict "$tarball"
"$tools/attw" "$tarball"

for source in "$tarball" "git+file://$root"; do
  echo "Installing from $source"
  cd "$(mktemp -d -p "$work")"
  cp "$root"/test/integration/package/consumer/* .
  echo '{ "private": true }' > package.json
  npm install --silent "$source" fastify@5 @fastify/sensible@6 @types/node@20
  node modules.mjs
  node links.mjs

  # The same source as CommonJS and as an ES module. Library files are checked too, and declarations are written.
  cp typed.ts typed-as-module.mts
  tsc=("$root/node_modules/.bin/tsc" --strict --declaration --module nodenext --target es2022 --types node)
  "${tsc[@]}" typed.ts typed-as-module.mts
  "${tsc[@]}" --noEmit with-sensible.ts
  node typed.js
  node typed-as-module.mjs
done

# pnpm hides the package's own dependencies, so every exported type must be nameable without them.
echo 'Installing with pnpm'
cd "$(mktemp -d -p "$work")"
cp "$root"/test/integration/package/consumer/* .
echo '{ "private": true }' > package.json
"$tools/pnpm" add --silent --store-dir "$work/store" "$tarball" fastify@5 @types/node@20
cp spread.ts spread-as-module.mts
"${tsc[@]}" typed.ts spread.ts spread-as-module.mts
echo 'The package works'
