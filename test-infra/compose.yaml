# LocalStack S3, Azurite, fake-gcs-server, Kafka and a Hive 4 metastore in containers. This file is untested.
#
#   docker compose -f test-infra/compose.yaml up -d
#   export PENNON_TEST_AZURE=http://127.0.0.1:10000 PENNON_TEST_GCS=http://127.0.0.1:4443
#   export PENNON_TEST_KAFKA=kafka://127.0.0.1:9092
#   PENNON_TEST_S3=http://127.0.0.1:4566 PENNON_TEST_HIVE4=thrift://127.0.0.1:9083 pnpm test:integration
services:
  s3:
    image: localstack/localstack:4.9.2
    environment:
      SERVICES: s3
    ports:
      - 127.0.0.1:4566:4566
  azure:
    image: mcr.microsoft.com/azure-storage/azurite:3.35.0
    command: azurite-blob --blobHost 0.0.0.0 --inMemoryPersistence --disableTelemetry --skipApiVersionCheck
    ports:
      - 127.0.0.1:10000:10000
  gcs:
    image: fsouza/fake-gcs-server:1.56.1
    command: -scheme http -backend memory -public-host 127.0.0.1:4443 -external-url http://127.0.0.1:4443
    ports:
      - 127.0.0.1:4443:4443
  kafka:
    image: apache/kafka:4.4.0
    ports:
      - 127.0.0.1:9092:9092
  hive4:
    image: apache/hive:4.0.1
    environment:
      SERVICE_NAME: metastore
    ports:
      - 127.0.0.1:9083:9083
