FROM python:3.11-slim

# The dependencies come first, so that a change of the source does not install them again.
WORKDIR /source
COPY requirements-host.txt ./
RUN pip install --no-cache-dir --requirement requirements-host.txt
COPY pyproject.toml README.md LICENSE ./
COPY assets assets
COPY precomputed precomputed
COPY neomort neomort
RUN pip install --no-cache-dir --no-deps .

WORKDIR /app
COPY app.py gunicorn.conf.py ./

RUN useradd --uid 10001 --no-create-home neomort && install -d -o 10001 /data
USER 10001
VOLUME /data

# Add NEOMORT_FETCH_AT_START=1 for the observed tables. docs/hosting.md lists all settings.
ENV NEOMORT_HOME=/data NEOMORT_PUBLIC=1 NEOMORT_BIND=0.0.0.0:8050
EXPOSE 8050
HEALTHCHECK --start-period=2m CMD ["python", "-c", "import os, http.client as h; c = h.HTTPConnection('127.0.0.1', int(os.environ['NEOMORT_BIND'].split(':')[-1]), 9); c.request('GET', '/healthz'); exit(c.getresponse().status != 200)"]
CMD ["gunicorn", "app:server"]
