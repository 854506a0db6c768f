#!/usr/bin/env bash
# Gradescope's default image is Ubuntu 22.04, whose own Python is too old.
set -euo pipefail
export DEBIAN_FRONTEND=noninteractive
apt-get update
apt-get install --yes --no-install-recommends r-base-core r-recommended software-properties-common gpg-agent \
    r-cran-{coda,data.table,knitr,mvtnorm,tidyverse} fonts-dejavu-core
if ! apt-cache show python3.12-venv > /dev/null 2>&1; then
    add-apt-repository --yes ppa:deadsnakes/ppa
fi
apt-get install --yes --no-install-recommends python3.12 python3.12-venv

project=/autograder/source/variates
python3.12 -m venv /opt/grader
/opt/grader/bin/pip install --constraint "$project/constraints.txt" "$project" pandas seaborn statsmodels sympy
/opt/grader/bin/variates compile
