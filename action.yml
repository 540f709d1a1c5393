name: rinexqc
description: Check RINEX files, with annotations and a job summary
inputs:
  paths:
    description: Files, folders or globs, one on each line
    default: "."
  kinds:
    description: observation, navigation, weather or all. By default, as the configuration says
    default: ""
  args:
    description: Further options of `rinexqc check`, parted by blanks
    default: ""
runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v5
      with:
        python-version: "3.12"
        # The job's own Python stays as it is. On a self-hosted runner, this one then finds its
        # shared library only by LD_LIBRARY_PATH, which each step below sets for itself.
        update-environment: false
    - name: Install rinexqc
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        export LD_LIBRARY_PATH="${PYTHON%/*}/../lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        "$PYTHON" -m venv "$RUNNER_TEMP/rinexqc"
        PATH="$RUNNER_TEMP/rinexqc/bin:$RUNNER_TEMP/rinexqc/Scripts:$PATH"
        python -m pip install --quiet "$GITHUB_ACTION_PATH"
    - name: Check
      shell: bash
      # Inputs go through the environment, so that none is ever read as shell code.
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        PATHS: ${{ inputs.paths }}
        KINDS: ${{ inputs.kinds }}
        ARGS: ${{ inputs.args }}
      run: |
        export LD_LIBRARY_PATH="${PYTHON%/*}/../lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        paths=()
        while IFS= read -r path; do [ -z "$path" ] || paths+=("$path"); done <<<"$PATHS"
        read -r -d '' -a args <<<"$ARGS" || true
        [ -z "${KINDS:-}" ] || args+=(--kinds "$KINDS")
        PATH="$RUNNER_TEMP/rinexqc/bin:$RUNNER_TEMP/rinexqc/Scripts:$PATH"
        rinexqc check --format github "${args[@]}" -- "${paths[@]}"
