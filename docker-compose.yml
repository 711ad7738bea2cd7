# docker compose up                    one service, on http://127.0.0.1:8000
# docker compose --profile scale up    also nginx, two replicas and Redis, on http://127.0.0.1:8080
# docker compose --profile dask up     also a service with two Dask workers, on http://127.0.0.1:8001
name: cds-pricer

x-hardened: &hardened
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  # A request in flight may run until PRICER_JOB_DEADLINE_SECONDS. An idle service stops at once.
  stop_grace_period: 310s
  logging:
    driver: local # rotates, which the default driver does not

# Taken from the shell or from .env, if set there. docs/settings.md lists the others.
x-settings: &settings
  PRICER_API_KEYS:
  PRICER_CORS_ORIGINS:
  PRICER_LOG_LEVEL:

x-with-dask: &with-dask
  profiles: [dask]
  build:
    context: .
    args: {EXTRAS: redis arrow dask}

services:
  pricer:
    <<: *hardened
    build: .
    environment: *settings
    ports: ["127.0.0.1:8000:8000"]

  replica:
    <<: *hardened
    profiles: [scale]
    build: .
    environment:
      <<: *settings
      PRICER_REDIS_URL: redis://redis:6379/0
    deploy:
      replicas: 2
    depends_on: [redis]

  nginx:
    <<: *hardened
    profiles: [scale]
    image: nginx:1.28-alpine
    user: nginx
    entrypoint: [nginx, -e, stderr, -p, /tmp, -c, /etc/cds-pricer/nginx.conf]
    volumes: ["./deploy/nginx:/etc/cds-pricer:ro"]
    tmpfs: ["/tmp:size=1g,mode=1777"] # large bodies wait here, so that they can be sent again
    ports: ["127.0.0.1:8080:8080"]
    depends_on:
      replica:
        condition: service_healthy
        restart: true # nginx looks up the replicas' addresses only when it starts

  redis:
    <<: *hardened
    profiles: [scale]
    image: redis:7.2-alpine
    user: redis
    command: [redis-server, --appendonly, "yes", --save, "", --maxmemory, 512mb, --maxmemory-policy, allkeys-lru]
    volumes: ["curves:/data"]

  dask-pricer:
    <<: [*hardened, *with-dask]
    environment:
      <<: *settings
      PRICER_DASK_SCHEDULER: tcp://dask-scheduler:8786
    networks: [default, dask]
    ports: ["127.0.0.1:8001:8000"]
    depends_on: [dask-worker]

  # Whoever can reach a scheduler can run any code on its workers, so no port of either is published.
  dask-scheduler:
    <<: [*hardened, *with-dask]
    entrypoint: [dask, scheduler, --no-dashboard]
    healthcheck: {disable: true}
    tmpfs: [/tmp]
    networks: [dask]

  dask-worker:
    <<: [*hardened, *with-dask]
    entrypoint: [dask, worker, "tcp://dask-scheduler:8786", --nthreads, "1", --no-dashboard]
    healthcheck: {disable: true}
    tmpfs: [/tmp]
    networks: [dask]
    deploy:
      replicas: 2
    depends_on: [dask-scheduler]

networks:
  dask:
    internal: true

volumes:
  curves:
