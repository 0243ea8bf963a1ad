# Debian's NATS server, with JetStream, for compose.fleet.yaml.
ARG BASE=debian:bookworm-slim
FROM $BASE
RUN apt-get update && \
    DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends nats-server && \
    apt-get clean && rm -rf /var/lib/apt/lists/* && \
    install -d -o 7311 -g 7311 /data
USER 7311:7311
VOLUME /data
CMD ["/usr/sbin/nats-server", "-js", "-sd", "/data"]
