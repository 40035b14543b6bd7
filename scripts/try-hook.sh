#!/usr/bin/env bash
# Runs the hooks of the last commit under the real pre-commit, on each kind of change that can break a project.
# Needs git and python3.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export npm_config_audit=false npm_config_fund=false npm_config_loglevel=error npm_config_prefer_offline=true
export PRE_COMMIT_HOME="$scratch/pre-commit"
python3 -m venv "$scratch/venv"
"$scratch/venv/bin/pip" install --quiet --disable-pip-version-check pre-commit

mkdir -p "$scratch/project/settings" "$scratch/project/shared"
cd "$scratch/project"
git init --quiet
git config user.name composenv
git config user.email composenv@example.com
cat >.pre-commit-config.yaml <<END
repos:
  - repo: file://$root
    rev: $(git -C "$root" rev-parse HEAD)
    hooks: [{ id: composenv-check, language_version: system }]
END
cat >compose.yaml <<'END'
services:
  web:
    image: web:${TAG}
    build: { dockerfile: Containerfile }
    env_file: [settings/db, ./-mail, linked.env]
END
echo TAG=1 >.env
echo FROM scratch >Containerfile
for file in settings/db ./-mail shared/real; do echo A=1 >"$file"; done
ln -s shared/real linked.env
git add --all
git commit --quiet --message start

# Stages what the command changes, and expects the hook to exit so, and to print the text.
expect() {
  local what=$1 wanted=$2 text=$3 status=0
  eval "$4"
  git add --all
  "$scratch/venv/bin/pre-commit" run "${@:5}" >"$scratch/log" 2>&1 || status=$?
  if [ "$status" != "$wanted" ] || ! grep -qF -- "$text" "$scratch/log"; then
    cat "$scratch/log"
    echo "$what: expected status $wanted and \"$text\", but the status was $status" >&2
    exit 1
  fi
  git reset --quiet --hard
  echo "$what: ok"
}

expect "a sound project" 0 Passed : --all-files
expect "a variable that is gone" 1 "TAG is not set" "echo B=1 >.env"
expect "a deleted .env" 1 "TAG is not set" "rm .env"
expect "a Dockerfile of any name" 1 Containerfile:1 "echo 'FROM \${BASE:?}' >Containerfile"
expect "an env file of any name" 1 settings/db:1 "echo 'A=\"1' >settings/db"
expect "a name that starts with a dash" 1 -mail:1 "echo 'A=\"1' >./-mail"
expect "the target of a link" 1 linked.env:1 "echo 'A=\"1' >shared/real"
echo B=1 >.env
git commit --quiet --all --message break
expect "an unrelated commit" 0 Passed "echo text >notes.txt"
expect "all files" 1 "TAG is not set" : --all-files

# The hook that needs no set-up. TAG is missing already, which is no new fault.
sed -i.old 's/id: composenv-check/id: composenv/' .pre-commit-config.yaml && rm .pre-commit-config.yaml.old
git commit --quiet --all --message hook
expect "an old fault" 0 "No new problems found" "echo '    tty: true' >>compose.yaml"
expect "a new variable" 1 "WHO is not set" "echo '    user: \${WHO}' >>compose.yaml"
expect "a deleted env file" 1 "settings/db does not exist" "rm settings/db"
expect "a warning" 0 committed-secret "echo API_TOKEN=q8Zr41xTn0Vb77KdLm2p >>shared/real.env"
echo '    user: ${WHO}' >>compose.yaml
git commit --quiet --all --message user
expect "a range" 1 "WHO is not set" : --from-ref HEAD~1 --to-ref HEAD
expect "an earlier range" 0 Passed : --from-ref HEAD~2 --to-ref HEAD~1
