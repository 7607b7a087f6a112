FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY coordination coordination
COPY templates templates
COPY docs docs
RUN python -m venv /opt/coordination \
    && /opt/coordination/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim-bookworm
# rasterio's wheel needs libexpat. Debian keeps only the latest version, so it cannot be pinned.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --no-log-init --home-dir /data coordination \
    && install --directory --owner coordination --mode 700 /data
COPY --from=build /opt/coordination /opt/coordination
ENV PATH=/opt/coordination/bin:$PATH COORDINATION_HOME=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
EXPOSE 8000
CMD ["coordination", "serve", "--bind", "0.0.0.0", "--port", "8000"]
