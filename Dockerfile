# The service, for Docker and as an add-on of Home Assistant; see docs/service.md.

FROM debian:12-slim AS build
WORKDIR /source
COPY scripts/install scripts/packages.txt scripts/
RUN scripts/install build && apt-get install --yes --no-install-recommends dpkg-dev file
COPY . .
# Each compiler takes up to 1 GB, which is much for a small computer.
ARG JOBS=2
RUN make build JOBS=$JOBS && cpack --config build/CPackConfig.cmake -B dist

FROM debian:12-slim
COPY --from=build /source/dist/netwatt_*.deb /tmp/
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends /tmp/netwatt_*.deb ca-certificates curl jq \
 && rm -rf /tmp/*.deb /var/lib/apt/lists/*
COPY packaging/container-start /usr/local/bin/
VOLUME /data
EXPOSE 8099
ENTRYPOINT ["container-start"]
