# Build from the top of the checkout: docker build -f deploy/Dockerfile .

# The full image has a compiler, for any platform on which a dependency has no wheel.
FROM python:3.11.14-bookworm AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
COPY requirements/run.txt requirements/
RUN python -m venv /opt/propwatch && /opt/propwatch/bin/pip install -r requirements/run.txt
COPY LICENSE README.md pyproject.toml ./
COPY models models
COPY services services
COPY dashboards/generated dashboards/generated
RUN /opt/propwatch/bin/pip install --no-deps .

FROM python:3.11.14-slim-bookworm
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /data propwatch \
    && install -d -o propwatch -g propwatch /data
COPY --from=build /opt/propwatch /opt/propwatch
# The fits are small: more processes help, and more threads do not.
ENV PATH=/opt/propwatch/bin:$PATH \
    PROPWATCH_DATA_DIR=/data \
    PYTHONUNBUFFERED=1
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=120s --retries=4 \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000, timeout=5); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["propwatch"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
