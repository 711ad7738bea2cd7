# Any glibc image with python3 (3.11) and its venv module will do as a base.
ARG BASE_IMAGE=python:3.11-slim-bookworm

FROM ${BASE_IMAGE} AS base
# numba keys compiled code by processor. "generic" makes the build machine's code fit every host.
ENV PATH=/opt/venv/bin:$PATH \
    NUMBA_CACHE_DIR=/opt/kernels \
    NUMBA_CPU_NAME=generic

FROM base AS build
WORKDIR /source
# For a Dask scheduler or worker, and a service that uses one, add dask.
ARG EXTRAS="redis arrow"
# Dependencies come first, so that a change to the code does not fetch them again.
COPY pyproject.toml constraints.txt ./
RUN python3 -m venv /opt/venv \
    && python -c "import sys, tomllib; project = tomllib.load(open('pyproject.toml', 'rb'))['project']; \
extras = [need for name in sys.argv[1:] for need in project['optional-dependencies'][name]]; \
print(*project['dependencies'], *extras, sep='\n')" ${EXTRAS} > needs.txt \
    && pip install --no-cache-dir --only-binary :all: --constraint constraints.txt --requirement needs.txt
COPY README.md ./
COPY pricing pricing
COPY app app
RUN pip install --no-cache-dir --no-deps . \
    && pip uninstall --yes pip setuptools \
    && python -I -c "from pricing.warm_up import warm_up; warm_up()"

FROM base
# The official images ship no bytecode, and on a read-only file system every start would redo it.
RUN python3 -c "import compileall, re, sysconfig; compileall.compile_dir( \
sysconfig.get_path('stdlib'), quiet=2, rx=re.compile('/(tests?|site-packages|idlelib|lib2to3)/'))"
COPY --from=build /opt/venv /opt/venv
COPY --from=build /opt/kernels /opt/kernels
# The service runs its own threads; a BLAS pool sized to the host would only fight them.
ENV PRICER_HOST=0.0.0.0 \
    OPENBLAS_NUM_THREADS=1
USER 10001:10001
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import http.client, os, sys; \
server = http.client.HTTPConnection('127.0.0.1', int(os.environ.get('PRICER_PORT') or 8000)); \
server.request('GET', '/ready'); sys.exit(server.getresponse().status != 200)"]
ENTRYPOINT ["cds-pricer"]
CMD ["serve"]
