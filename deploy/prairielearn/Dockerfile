# Build from the project's root: docker build -f deploy/prairielearn/Dockerfile -t variates-grader .
FROM python:3.12-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends r-base-core r-recommended fonts-dejavu-core \
        r-cran-coda r-cran-data.table r-cran-knitr r-cran-mvtnorm r-cran-tidyverse \
    && rm -rf /var/lib/apt/lists/*
COPY pyproject.toml constraints.txt README.md /opt/variates/
COPY service /opt/variates/service
RUN pip install --no-cache-dir --constraint /opt/variates/constraints.txt /opt/variates \
        pandas seaborn statsmodels sympy \
    && variates compile
COPY deploy/autograder.py /opt/autograder.py
ENTRYPOINT ["python", "/opt/autograder.py", "prairielearn", "/grade/tests/assignment.toml", "/grade/student", \
    "/grade/results/results.json", "/grade/data/data.json"]
