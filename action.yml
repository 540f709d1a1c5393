name: rinexqc
description: Check RINEX observation files, with annotations and a job summary
inputs:
  paths:
    description: Files, folders or globs, one on each line
    default: "."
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
        update-environment: false
    - name: Install rinexqc
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        "$PYTHON" -m venv "$RUNNER_TEMP/rinexqc"
        PATH="$RUNNER_TEMP/rinexqc/bin:$RUNNER_TEMP/rinexqc/Scripts:$PATH"
        python -m pip install --quiet "$GITHUB_ACTION_PATH"
    - name: Check
      shell: bash
      # Inputs go through the environment, so that none is ever read as shell code.
      env:
        PATHS: ${{ inputs.paths }}
        ARGS: ${{ inputs.args }}
      run: |
        paths=()
        while IFS= read -r path; do [ -z "$path" ] || paths+=("$path"); done <<<"$PATHS"
        read -r -d '' -a args <<<"$ARGS" || true
        PATH="$RUNNER_TEMP/rinexqc/bin:$RUNNER_TEMP/rinexqc/Scripts:$PATH"
        rinexqc check --format github "${args[@]}" -- "${paths[@]}"
