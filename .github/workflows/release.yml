name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  compile:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, file: platen-linux-x86_64 }
          - { runner: ubuntu-24.04-arm, file: platen-linux-arm64 }
          - { runner: macos-15-intel, file: platen-macos-x86_64 }
          - { runner: macos-15, file: platen-macos-arm64 }
          - { runner: windows-2025, file: platen-windows-x86_64.exe }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci --ignore-scripts
      - run: npx deno run -A tools/build.ts --compiled --out dist/${{ matrix.file }}
      - run: npx deno run -A tools/smoke.ts dist/${{ matrix.file }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.file }}
          path: dist/${{ matrix.file }}
          if-no-files-found: error

  draft:
    if: github.event_name == 'push'
    needs: compile
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
        with: { persist-credentials: false }
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - name: Check that the tag is the version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: npm ci
      - run: npx deno test -A --no-check tests/tools/notices_test.ts
      - uses: actions/download-artifact@v4
        with: { path: dist/release, merge-multiple: true }
      - run: npm pack --pack-destination dist/release
      - run: cp NOTICES.txt dist/release && cd dist/release && sha256sum -- * > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes dist/release/*
        env:
          GH_TOKEN: ${{ github.token }}
