# For instructors on Windows and macOS, where there is no bubblewrap. From the project's root:
#   docker build -f deploy/marker/Dockerfile -t variates-marker .
#   docker run --rm -it --network none -v "${PWD}:/private/course" variates-marker mark hw.toml export.zip
FROM python:3.11-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends r-base-core r-recommended fonts-dejavu-core \
        r-cran-coda r-cran-data.table r-cran-knitr r-cran-mvtnorm r-cran-tidyverse \
    && rm -rf /var/lib/apt/lists/*
COPY pyproject.toml constraints.txt README.md /opt/variates/
COPY service /opt/variates/service
RUN pip install --no-cache-dir --constraint /opt/variates/constraints.txt /opt/variates \
        pandas seaborn statsmodels sympy \
    && variates compile \
    && rm -r /opt/variates \
    && chmod 700 "$(python -c 'import variates; print(variates.__path__[0])')" \
    && install -d -m 700 /private
# A container allows no namespaces, so each student runs as a user who cannot enter /private.
ENV VARIATES_SANDBOX=user
WORKDIR /private/course
ENTRYPOINT ["variates"]
