# Four brokers, an archiver and a watching repairer. docs/docker.md walks through it.
x-broker: &broker
  image: shardkeep-broker
  healthcheck:
    # A broker listens once the controller has let it in.
    test: [CMD, bash, -c, "</dev/tcp/127.0.0.1/9092"]
    interval: 2s
    start_period: 5m

x-shardkeep: &shardkeep
  image: shardkeep
  environment:
    SHARDKEEP_OPTS: -Xmx256m -XX:+UseSerialGC -XX:TieredStopAtLevel=1

x-service: &service
  <<: *shardkeep
  restart: on-failure
  stop_grace_period: 2m
  depends_on:
    init: {condition: service_completed_successfully}

services:
  broker1:
    <<: *broker
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: broker
      args: [BASE_IMAGE]
    environment: {NODE_ID: 1, HOST_PORT: 19091}
    ports: ["127.0.0.1:19091:19091"]
  broker2:
    <<: *broker
    environment: {NODE_ID: 2, HOST_PORT: 19092}
    ports: ["127.0.0.1:19092:19092"]
  broker3:
    <<: *broker
    environment: {NODE_ID: 3, HOST_PORT: 19093}
    ports: ["127.0.0.1:19093:19093"]
  broker4:
    <<: *broker
    environment: {NODE_ID: 4, HOST_PORT: 19094}
    ports: ["127.0.0.1:19094:19094"]

  init:
    <<: *shardkeep
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args: [BASE_IMAGE]
    command: init --bootstrap-server broker1:9092 --archive backup --code 9,6,3
    depends_on:
      broker1: {condition: service_healthy}
      broker2: {condition: service_healthy}
      broker3: {condition: service_healthy}
      broker4: {condition: service_healthy}

  archiver:
    <<: *service
    command: >-
      archive --bootstrap-server broker1:9092 --archive backup --topics-regex orders
      --flush-interval 1s --metrics-port 9464 --metrics-host 0.0.0.0
    ports: ["127.0.0.1:9464:9464"]

  repairer:
    <<: *service
    command: >-
      repair --bootstrap-server broker1:9092 --archive backup --watch
      --grace 2s --interval 1s --metrics-port 9464 --metrics-host 0.0.0.0
    ports: ["127.0.0.1:9465:9464"]
