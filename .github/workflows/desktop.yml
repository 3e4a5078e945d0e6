name: Desktop

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  installers:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      - run: npm run build
      - name: Build the installers
        run: npm run installers -- "-c.extraMetadata.homepage=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
        env:
          # The macOS signature is ad hoc, so a pull request can learn no secret from it.
          CSC_FOR_PULL_REQUEST: true
      - name: Solve with the packed application
        run: npm run check:install -- release
      - uses: actions/upload-artifact@v4
        with:
          name: lamella-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.AppImage
            release/*.deb
            release/*.dmg
            release/*.exe

  electron:
    name: Playwright in Electron
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      - run: sudo apt-get update && sudo apt-get install -y --no-install-recommends xvfb gmsh
      - name: Allow Chromium's sandbox its user namespaces
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: npm run build && npx install-electron
      - run: xvfb-run --auto-servernum --server-args='-screen 0 1920x1200x24' npm test -- test/e2e
        env:
          LAMELLA_TEST_HOST: electron
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: screenshots
          path: test-results

  package:
    name: Install on Node 20
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - run: npm run check:install -- pack git global
