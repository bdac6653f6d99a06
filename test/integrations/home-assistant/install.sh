#!/bin/sh
# Installs the Home Assistant that the tests run into Pika's cache, unless it is there. Needs Python 3.13 and a C++ compiler.
set -eu
requirements="$(dirname "$0")/requirements.txt"
venv="${XDG_CACHE_HOME:-$HOME/.cache}/pika/home-assistant"
cmp -s "$requirements" "$venv/requirements.txt" && exit

# The variable makes pyenv's shim find that version, and means nothing without pyenv.
PYENV_VERSION=3.13 python3.13 -m venv --clear "$venv"
"$venv/bin/pip" install --quiet uv==0.6.10
"$venv/bin/uv" pip install --quiet --no-cache --no-deps --python "$venv/bin/python" --requirement "$requirements"
cp "$requirements" "$venv/requirements.txt"
