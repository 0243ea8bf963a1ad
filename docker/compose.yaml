# The daemon, a moving arm and the viewer: docker compose -f docker/compose.yaml up --build
# The viewer prints its address.
name: frametree

x-common: &common
  image: frametree
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: [no-new-privileges]

x-client: &client
  <<: *common
  pull_policy: never # the daemon's build makes it
  environment:
    FRAMETREE_SERVER: daemon:7311
  depends_on:
    daemon:
      condition: service_healthy

services:
  daemon:
    <<: *common
    pull_policy: build
    build:
      context: ..
      dockerfile: docker/Dockerfile
    ports: ["127.0.0.1:7311:7311"]
    volumes: ["data:/var/lib/frametree"]

  # The clients have the volume for its token.
  arm:
    <<: *client
    command: [sh, -c, "frametree load /examples/arm.urdf && exec /examples/wave.sh"]
    volumes: ["data:/var/lib/frametree:ro", "../docs/examples:/examples:ro"]

  viewer:
    <<: *client
    command: [frametree, view, --listen, "0.0.0.0:7312"]
    ports: ["127.0.0.1:7312:7312"]
    volumes: ["data:/var/lib/frametree:ro"]

volumes:
  data:
