# From the repository's root: docker build -f deploy/Dockerfile -t peridot .
ARG SDK_IMAGE=mcr.microsoft.com/dotnet/sdk:10.0
ARG RUNTIME_IMAGE=mcr.microsoft.com/dotnet/runtime:10.0

FROM $SDK_IMAGE AS build
WORKDIR /source
COPY . .
RUN dotnet publish Client --use-current-runtime --self-contained false -p:PublishReadyToRun=true --disable-build-servers --output /app

FROM $RUNTIME_IMAGE
COPY --from=build /app /app
# 1654 is the unprivileged user of Microsoft's images. kubernetes.yaml hands the store to it.
RUN mkdir /store /work && chown 1654:1654 /store /work
ENV PATH=/app:$PATH
USER 1654:1654
WORKDIR /work
ENTRYPOINT ["peridot"]
