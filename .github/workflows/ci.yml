name: CI
on: [push, pull_request]

jobs:
  check:
    runs-on: ubuntu-latest
    # The scripts install Debian's packages, and Ubuntu's Chromium is a snap.
    container: rust:bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: rustup component add clippy rustfmt
      - run: .ci/run
