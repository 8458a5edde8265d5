FROM python:3.12-slim

WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY engine engine
COPY schema schema
COPY workers workers
COPY service service
RUN pip install --no-cache-dir --constraint constraints.txt '.[gis]' \
    && useradd --create-home --uid 1000 netrel \
    && install -d -o netrel /home/netrel/kernels

USER netrel
WORKDIR /home/netrel
# The installed package is read-only for this user, so compiled kernels are kept here.
ENV NUMBA_CACHE_DIR=/home/netrel/kernels PYTHONUNBUFFERED=1
CMD ["netrel", "worker"]
