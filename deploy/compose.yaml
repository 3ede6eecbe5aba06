# From this folder:
#   peridot certificates tls && mkdir -p redis store work
#   export PERIDOT_REDIS_PASSWORD=... PERIDOT_USER=$(id -u):$(id -g)
#   docker compose up --detach --scale silo=3
#   docker compose run --rm console submit experiment.toml      (it sees ./work)
x-owner: &owner
  # The keys in ./tls are readable by their owner only.
  user: ${PERIDOT_USER:?set PERIDOT_USER to your user id}

x-peridot: &peridot
  <<: *owner
  image: peridot
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  environment:
    PERIDOT_REDIS: rediss://redis:6379
    PERIDOT_REDIS_PASSWORD: ${PERIDOT_REDIS_PASSWORD:?set PERIDOT_REDIS_PASSWORD}
    PERIDOT_TLS: /tls
  depends_on:
    redis: { condition: service_healthy }

services:
  redis:
    <<: *owner
    image: redis:7
    environment:
      REDISCLI_AUTH: ${PERIDOT_REDIS_PASSWORD:?set PERIDOT_REDIS_PASSWORD}
    # The password goes in as its hash, which needs no quoting, and on no command line.
    command:
      - sh
      - -c
      - |
        exec redis-server - <<END
        port 0
        tls-port 6379
        tls-cert-file /tls/redis.pem
        tls-key-file /tls/redis.pem
        tls-ca-cert-file /tls/ca.crt
        appendonly yes
        appendfsync always
        user default on #$$(printf %s "$$REDISCLI_AUTH" | sha256sum | cut -c1-64) ~* &* +@all
        END
    healthcheck:
      test: redis-cli --tls --cert /tls/redis.pem --key /tls/redis.pem --cacert /tls/ca.crt ping | grep -q PONG
      interval: 5s
      timeout: 5s
      retries: 6
    volumes: [./redis:/data, ./tls/ca.crt:/tls/ca.crt:ro, ./tls/redis.pem:/tls/redis.pem:ro]
    restart: unless-stopped

  silo:
    <<: *peridot
    command: [silo, --store, /store, --address, auto, --port, "11111", --health-port, "11113"]
    healthcheck:
      # The image has no curl.
      test: >-
        timeout 4 bash -c 'exec 3<>/dev/tcp/$$HOSTNAME/11113 && printf "GET /ready HTTP/1.0\r\n\r\n" >&3 && grep -qw 200 <&3'
      interval: 10s
      timeout: 5s
      retries: 3
      start_period: 60s
    volumes: [./store:/store, ./tls/ca.crt:/tls/ca.crt:ro, ./tls/silo.pem:/tls/silo.pem:ro]
    stop_grace_period: 40s
    restart: unless-stopped

  console:
    <<: *peridot
    profiles: [console]
    volumes: [./work:/work, ./tls/ca.crt:/tls/ca.crt:ro, ./tls/client.pem:/tls/client.pem:ro]
