name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: write
  pull-requests: write
jobs:
  check:
    runs-on: ubuntu-latest
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: bash .ci/run
      - name: Gate this project with itself
        uses: ./
        with:
          index: coverage/lcov.info

  example:
    runs-on: ubuntu-latest
    permissions:
      contents: read
    defaults:
      run:
        working-directory: examples/greenhouse
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: |
          node ../../dist/cli.js snapshot results/before/results.index -o "$RUNNER_TEMP/before.json"
          patch -p1 < change.patch
      - id: gate
        uses: ./
        continue-on-error: true
        with:
          index: examples/greenhouse/results/after/results.index
          baseline: ${{ runner.temp }}/before.json
          name: example
          comment: "false"
      - name: The change must have been caught
        env:
          RESULT: ${{ steps.gate.outcome }} ${{ steps.gate.outputs.regressions }}
        run: test "$RESULT" = 'failure 2'
