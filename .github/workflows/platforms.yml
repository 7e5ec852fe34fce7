name: Platforms

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

env:
  RUSTUP_TOOLCHAIN: 1.95.0

defaults:
  run:
    shell: bash

jobs:
  native:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
    steps:
      - uses: actions/checkout@v6
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      # Under CI the tests insist on their peers, which only Linux is given.
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y bzip2 lbzip2 libbz2-dev strace xz-utils zstd \
            file git less logrotate ripgrep ugrep vim
          cargo test --workspace --locked --no-fail-fast
      - if: runner.os != 'Linux'
        run: env -u CI cargo test --workspace --locked --no-fail-fast
      - run: cargo xtask dist --target ${{ matrix.target }} --out archives
      - name: Pass the goldens through the archive's commands
        run: |
          mkdir unpacked
          if [[ $RUNNER_OS == Windows ]]; then 7z x -ounpacked archives/*; else tar -xf archives/* -C unpacked; fi
          BWC_BIN_DIR=$(echo unpacked/*/bin) cargo xtask verify
      - uses: actions/upload-artifact@v7
        with:
          name: bwc-${{ matrix.target }}
          path: archives
          if-no-files-found: error

  emulated:
    name: wasm32, i686 and s390x
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - run: >-
          rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy
          --target wasm32-unknown-unknown,i686-unknown-linux-gnu,s390x-unknown-linux-gnu
      - run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends qemu-user \
            gcc-i686-linux-gnu libc6-dev-i386-cross gcc-s390x-linux-gnu libc6-dev-s390x-cross
      - run: cargo xtask cross wasm32 i686 s390x
