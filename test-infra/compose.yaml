# LocalStack S3 and a Hive 4 metastore in containers. This file is untested.
#
#   docker compose -f test-infra/compose.yaml up -d
#   PENNON_TEST_S3=http://127.0.0.1:4566 PENNON_TEST_HIVE4=thrift://127.0.0.1:9083 pnpm test:integration
services:
  s3:
    image: localstack/localstack:4.9.2
    environment:
      SERVICES: s3
    ports:
      - 127.0.0.1:4566:4566
  hive4:
    image: apache/hive:4.0.1
    environment:
      SERVICE_NAME: metastore
    ports:
      - 127.0.0.1:9083:9083
