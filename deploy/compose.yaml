# From this folder:
#   peridot certificates tls
#   export PERIDOT_REDIS_PASSWORD=... PERIDOT_USER=$(id -u) && mkdir -p store work
#   docker compose up --detach --scale silo=3
#   docker compose run --rm console submit experiment.toml      (it sees ./work)
x-peridot: &peridot
  image: peridot
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  # The keys in ./tls are readable by their owner only.
  user: ${PERIDOT_USER:?set PERIDOT_USER to your user id}
  environment:
    PERIDOT_REDIS: redis:6379
    PERIDOT_REDIS_PASSWORD: ${PERIDOT_REDIS_PASSWORD:?set PERIDOT_REDIS_PASSWORD}
    PERIDOT_TLS: /tls
  depends_on: [redis]

services:
  redis:
    image: redis:7
    environment:
      PASSWORD: ${PERIDOT_REDIS_PASSWORD:?set PERIDOT_REDIS_PASSWORD}
    command: [sh, -c, 'exec docker-entrypoint.sh redis-server --appendonly yes --appendfsync always --requirepass "$$PASSWORD"']
    volumes: [redis:/data]
    restart: unless-stopped

  silo:
    <<: *peridot
    entrypoint: [sh, -c, 'exec peridot silo --store /store --port 11111 --address "$$(hostname -i | cut -d" " -f1)"']
    volumes: [./store:/store, ./tls:/tls:ro]
    stop_grace_period: 40s
    restart: unless-stopped

  console:
    <<: *peridot
    profiles: [console]
    working_dir: /work
    volumes: [./work:/work, ./tls:/tls:ro]

volumes:
  redis:
