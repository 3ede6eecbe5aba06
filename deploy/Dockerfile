# From the repository's root: docker build -f deploy/Dockerfile -t peridot .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish Client --use-current-runtime --self-contained false -p:PublishReadyToRun=true --output /app

FROM mcr.microsoft.com/dotnet/runtime:10.0
COPY --from=build /app /app
RUN mkdir /store && chown "$APP_UID" /store
ENV PATH=/app:$PATH
USER $APP_UID
ENTRYPOINT ["peridot"]
