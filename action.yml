name: composenv check
description: Finds missing variables and other faults in Docker Compose projects, and annotates their lines.
inputs:
  since:
    description: >-
      Report only what is new. `auto` takes the base of the pull request or the push; any other value is a revision.
      What a shallow checkout lacks of it is fetched.
    default: ""
  args:
    description: >-
      Arguments for `composenv check`, separated by white space. To check a whole repository after `composenv init`,
      give `--recursive --all-env-sets`.
    default: ""
  working-directory:
    description: The folder to run in.
    default: .
runs:
  using: composite
  steps:
    - name: Name this build
      id: build
      shell: bash
      working-directory: ${{ github.action_path }}
      run: |
        hash=$(find bin schema scripts src package-lock.json -type f | LC_ALL=C sort | xargs cat |
          node -p 'require("node:crypto").createHash("sha256").update(fs.readFileSync(0)).digest("hex")')
        echo "key=composenv-$RUNNER_OS-$(node --version)-$hash" >>"$GITHUB_OUTPUT"
    - name: Restore the build
      id: cache
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/composenv
        key: ${{ steps.build.outputs.key }}
    - name: Build composenv
      if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      working-directory: ${{ github.action_path }}
      run: |
        npm ci --include=dev --ignore-scripts --no-audit --no-fund
        node scripts/build.mjs --into "$RUNNER_TEMP/composenv"
    # Saved before the check, so that a red job keeps it too.
    - name: Save the build
      if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/composenv
        key: ${{ steps.build.outputs.key }}
    - name: Find the base
      id: base
      if: inputs.since != ''
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        SINCE: ${{ inputs.since }}
        EVENT_BASE: ${{ github.event.pull_request.base.sha || github.event.merge_group.base_sha || github.event.before }}
        DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
      run: |
        base=$(bash "$GITHUB_ACTION_PATH/scripts/action-base.sh")
        echo "revision=$base" >>"$GITHUB_OUTPUT"
    - name: Check
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        INPUT_ARGS: ${{ inputs.args }}
        BASE: ${{ steps.base.outputs.revision }}
      # The arguments are split into words, but not matched against files, so that `--assume DB_*` works.
      run: set -f && node -- "$RUNNER_TEMP/composenv/bin/composenv.js" check --format github ${BASE:+"--since=$BASE"} $INPUT_ARGS
