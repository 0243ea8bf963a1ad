# From the top of the checkout: docker build -f docker/Dockerfile -t frametree .
ARG BASE=debian:bookworm-slim

# Of the optional parts, the image has TLS and frametree-fleet. To stay small, it leaves out the
# ROS 2 bridge, the viewer's reader of mesh files, and Python.
FROM ${BASE} AS build
RUN apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
    gcc libc6-dev cmake ninja-build pkg-config dpkg-dev file libuv1-dev libmsgpack-dev \
    libsqlite3-dev libexpat1-dev libjansson-dev libmicrohttpd-dev libzstd-dev liblz4-dev \
    zlib1g-dev libyaml-dev libbz2-dev libssl-dev libnats-dev
COPY . /source
# The package names the libraries that it needs on this base, so there is no second list.
RUN cmake -S /source -B /build -G Ninja -DCMAKE_INSTALL_PREFIX=/usr && \
    cmake --build /build --target package

FROM ${BASE}
COPY --from=build /build/frametree_*.deb /tmp/frametree.deb
RUN apt-get update && \
    DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/frametree.deb && \
    apt-get clean && rm -rf /tmp/frametree.deb /var/lib/apt/lists/* && \
    useradd --uid 7311 --user-group --home-dir /var/lib/frametree --no-create-home frametree && \
    install -d -o frametree -g frametree -m 700 /var/lib/frametree
COPY docker/entrypoint.sh /usr/local/bin/frametree-entrypoint

# The command line reads the same token variable, so it works as it is under `docker exec`.
ENV FRAMETREE_DB=/var/lib/frametree/frames.db \
    FRAMETREE_LISTEN=0.0.0.0:7311 \
    FRAMETREE_TOKEN_FILE=/var/lib/frametree/token
USER 7311:7311
WORKDIR /var/lib/frametree
VOLUME /var/lib/frametree
EXPOSE 7311
HEALTHCHECK --interval=5s --timeout=4s --start-period=30s \
    CMD frametree-entrypoint health
ENTRYPOINT ["frametree-entrypoint"]
CMD ["frametreed"]
