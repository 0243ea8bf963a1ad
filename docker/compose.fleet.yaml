# A broker, three moving robots and a hub: docker compose -f docker/compose.fleet.yaml up --build
# The viewer prints its address. The broker has no accounts, so its port is not published.
name: frametree-fleet

x-common: &common
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: [no-new-privileges]

x-after-hub: &after-hub
  <<: *common
  image: frametree
  pull_policy: never # the hub's build makes it
  depends_on:
    hub:
      condition: service_healthy

x-robot: &robot
  <<: *after-hub
  volumes: ["../docs/examples:/examples:ro"]
  healthcheck:
    disable: true

# The hub's clients have its volume for the token.
x-hub-client: &hub-client
  <<: *after-hub
  environment:
    FRAMETREE_SERVER: hub:7311
  volumes: ["hub:/var/lib/frametree:ro"]

services:
  broker:
    <<: *common
    image: frametree-nats
    pull_policy: build
    build:
      context: .
      dockerfile: nats.Dockerfile

  r1:
    <<: *robot
    command: [/examples/fleet-robot.sh, r1, "nats://broker:4222", /var/lib/frametree]
  r2:
    <<: *robot
    command: [/examples/fleet-robot.sh, r2, "nats://broker:4222", /var/lib/frametree]
  r3:
    <<: *robot
    command: [/examples/fleet-robot.sh, r3, "nats://broker:4222", /var/lib/frametree]

  hub:
    <<: *common
    image: frametree
    pull_policy: build
    build:
      context: ..
      dockerfile: docker/Dockerfile
    ports: ["127.0.0.1:7311:7311"]
    volumes: ["hub:/var/lib/frametree"]

  hub-fleet:
    <<: *hub-client
    command:
      - sh
      - -ec
      - |
        frametree set r1/base site --xyz 0 0 0
        frametree set r2/base site --xyz 2 0 0
        frametree set r3/base site --xyz 0 2 0
        exec frametree-fleet --nats nats://broker:4222 --name hub --follow '*'

  viewer:
    <<: *hub-client
    command: [frametree, view, --listen, "0.0.0.0:7312"]
    ports: ["127.0.0.1:7312:7312"]

volumes:
  hub:
