# From the repository's root: docker build -f deploy/Dockerfile .
FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/neris-rms \
    && /opt/neris-rms/bin/pip install --no-cache-dir --only-binary=:all: /source

FROM python:3.11-slim
RUN useradd --system --create-home --home-dir /var/lib/neris-rms neris-rms
COPY --from=build /opt/neris-rms /opt/neris-rms
ENV PATH=/opt/neris-rms/bin:$PATH NERIS_RMS_DATA_DIR=/var/lib/neris-rms
USER neris-rms
WORKDIR /var/lib/neris-rms
VOLUME /var/lib/neris-rms
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=20s --start-period=10m \
    CMD ["python", "-c", "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/health/')"]
CMD ["neris-rms", "serve", "--host", "0.0.0.0"]
