# The service. Flights are recorded in /data/flights.
FROM python:3.11-slim-bookworm

COPY pyproject.toml README.md constraints.txt /src/
COPY params /src/params
COPY ardusoar_py /src/ardusoar_py
ENV PIP_CONSTRAINT=/src/constraints.txt
RUN pip install --no-cache-dir "/src[mqtt,web]" \
    && useradd --create-home --groups dialout pilot \
    && install -d -o pilot /data

USER pilot
WORKDIR /data
ENTRYPOINT ["ardusoar"]
CMD ["--help"]
