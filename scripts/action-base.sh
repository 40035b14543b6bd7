#!/usr/bin/env bash
# For action.yml: prints the revision to hold this checkout against, and fetches what a shallow checkout lacks of it.
# SINCE is the action's input. With "auto", EVENT_BASE is the base of the pull request or the push, if it has one.
set -euo pipefail
has() { git rev-parse --quiet --verify --end-of-options "$1^{commit}" >/dev/null; }
is_shallow() { [ "$(git rev-parse --is-shallow-repository)" = true ]; }

# Prints the commit that a name stands for, here or on the remote.
commit_of() {
  if has "$1"; then git rev-parse --verify --end-of-options "$1^{commit}" && return; fi
  git fetch --quiet --no-tags $(is_shallow && echo --depth=1) -- origin "${1#origin/}" 2>/dev/null && git rev-parse FETCH_HEAD
}

if [ "$SINCE" != auto ]; then
  # A name such as HEAD~1 needs more history, not another branch.
  base=$(commit_of "$SINCE") || { is_shallow && git fetch --quiet --no-tags --unshallow origin; base=$(commit_of "$SINCE") || base=$SINCE; }
elif [[ "$EVENT_BASE" =~ ^0+$ && "$GITHUB_REF_NAME" = "$DEFAULT_BRANCH" ]]; then
  base=$EVENT_BASE
else
  # A new branch has no base, and a forced push may have taken it away.
  base=$(commit_of "${EVENT_BASE:-0}") || base=$(commit_of "origin/$DEFAULT_BRANCH") || base=origin/$DEFAULT_BRANCH
fi

for more in --deepen=50 --deepen=1000 --unshallow; do
  if ! has "$base" || ! is_shallow || git merge-base "$base" HEAD >/dev/null; then break; fi
  git fetch --quiet --no-tags "$more" origin "$base" "$(git rev-parse HEAD)"
done
printf '%s\n' "$base"
