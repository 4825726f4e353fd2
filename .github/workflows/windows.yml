name: Windows

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  windows:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Test
        run: python run.py test -q
      - name: Install NSIS
        run: choco install nsis --yes --no-progress
      - name: Build
        run: python run.py build
      - name: Install silently, solve an example and check the plan
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          Start-Process (Get-Item dist/Lotline-*-setup.exe).FullName /S -Wait
          $folder = "$env:LOCALAPPDATA\Programs\Lotline"
          & "$folder\lotline-cli.exe" solve resources/examples/bottling-hall.xlsx --out plan.xlsx --time-limit 30
          & "$folder\lotline-cli.exe" check plan.xlsx
      - uses: actions/upload-artifact@v4
        with:
          name: Lotline
          path: dist/Lotline-*
          if-no-files-found: error
